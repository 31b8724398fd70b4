import type { StatusCode } from 'hono/utils/http-status'
import type { ActionEvent } from './event.ts'

/**
 * Returns Hono `html` or JSX. The event gives it the plugins, such as `url` and `flash`.
 * @example
 * const list: View<{ albums: Album[] }> = ({ albums }, { url }) => html`…`
 */
export type View<Model = Record<string, unknown>> = (
  model: Model,
  event: Omit<ActionEvent, 'match'> & Partial<Pick<ActionEvent, 'match'>>,
) => unknown

export interface ViewOptions {
  /** The view to wrap it in, or `false` for none. Default `layout`, if there is such a view. */
  layout?: string | false
  status?: StatusCode
}

export class ViewResult {
  name: string
  model: object
  options: ViewOptions

  constructor(name: string, model: object, options: ViewOptions) {
    this.name = name
    this.model = model
    this.options = options
  }
}

/**
 * What an action returns to choose its view, layout or status.
 * @example return view('album/edit', { form }, { status: 422 })
 */
export function view(name: string, model: object = {}, options: ViewOptions = {}): ViewResult {
  return new ViewResult(name, model, options)
}
