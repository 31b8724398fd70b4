import { actionNames } from './action-names.ts'

/** Where a request or a command is going. A listener may change it before the controller runs. */
export interface RouteMatch {
  /** The route's name, or the command's syntax. */
  route: string
  controller: string
  /** Always in kebab case, such as `show-image`, however the URL wrote it. */
  action: string | undefined
  params: Record<string, string>
}

export function matchOf(route: string, params: Record<string, string>): RouteMatch {
  const { controller = '', action } = params
  return { route, controller, action: action && actionNames(action).action, params }
}
