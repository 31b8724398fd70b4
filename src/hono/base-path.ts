import type { Context } from 'hono'
import { HonoRequest } from 'hono/request'
import { basePath as ownBasePath } from 'hono/route'
import { matchResult } from './match-result.ts'

/** As in `hono/route`. It is handed a copy of the request, made with our own copy of Hono. */
export function basePath(c: Context): string {
  const req = new HonoRequest(c.req.raw, c.req.path, matchResult(c))
  req.routeIndex = c.req.routeIndex
  return ownBasePath({ req } as Context)
}
