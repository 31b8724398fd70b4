import { HTTPException } from 'hono/http-exception'
import type { ActionEvent, MvcEvent } from '../cycle/event.ts'
import { andThen } from '../maybe-async.ts'
import { readBody } from './body.ts'
import { type Controller, callAction, cannotDispatch } from './controller.ts'

type RestMethod = 'getList' | 'create' | 'get' | 'update' | 'patch' | 'delete'

const ON_LIST = new Map<string, RestMethod>([
  ['GET', 'getList'],
  ['HEAD', 'getList'],
  ['POST', 'create'],
])
const ON_ITEM = new Map<string, RestMethod>([
  ['GET', 'get'],
  ['HEAD', 'get'],
  ['PUT', 'update'],
  ['PATCH', 'patch'],
  ['DELETE', 'delete'],
])

const methodsFor = ({ match }: MvcEvent): Map<string, RestMethod> =>
  match?.params.id === undefined ? ON_LIST : ON_ITEM

export function restMethodOf(event: MvcEvent): RestMethod | undefined {
  return methodsFor(event).get(event.c?.req.method ?? '')
}

/**
 * Picks a method by the HTTP verb and the route's `id`, and replies with JSON. A route that names
 * an action calls that action's method instead.
 * @example
 * class AlbumApi extends RestController {
 *   getList() { return albums.all() }
 *   get(id: string) { return albums.find(id) }
 * }
 */
export abstract class RestController implements Controller {
  getList?(event: ActionEvent): unknown
  /** Returning nothing, or `null`, is a 404. */
  get?(id: string, event: ActionEvent): unknown
  /** The status is 201, unless it sets another. */
  create?(data: unknown, event: ActionEvent): unknown
  update?(id: string, data: unknown, event: ActionEvent): unknown
  patch?(id: string, data: unknown, event: ActionEvent): unknown
  delete?(id: string, event: ActionEvent): unknown

  dispatch(event: MvcEvent): unknown {
    if (!event.c) throw cannotDispatch(this, 'answers HTTP requests only')
    event.format = 'json'
    return event.match?.action ? callAction(this, event) : callByVerb(this, event as ActionEvent)
  }
}

function callByVerb(controller: RestController, event: ActionEvent): unknown {
  const { c, match } = event
  const name = restMethodOf(event)
  const method = name && controller[name]
  if (typeof method !== 'function') {
    const allowed = [...methodsFor(event)].filter(([, each]) => controller[each])
    c.header('Allow', allowed.map(([verb]) => verb).join(', '))
    return c.json({ error: 'Method Not Allowed' }, 405)
  }
  const id = match.params.id === undefined ? [] : [match.params.id]
  const call = (...data: unknown[]): unknown =>
    andThen(Reflect.apply(method, controller, [...id, ...data, event]), (result: unknown) => {
      if (name === 'get' && result == null) throw new HTTPException(404)
      return name === 'create' && result === undefined ? c.body(null) : result
    })
  if (name === 'create') c.status(201)
  const hasBody = name === 'create' || name === 'update' || name === 'patch'
  return hasBody ? readBody(c).then(call) : call()
}
