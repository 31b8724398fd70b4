import type { HTTPException } from 'hono/http-exception'

/** Known by its method, as Hono knows it, since each copy and build of Hono has its own class. */
export function isHttpException(thrown: unknown): thrown is HTTPException {
  return thrown instanceof Error && 'getResponse' in thrown
}
