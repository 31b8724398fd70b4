import type { Context } from 'hono'
import { type Connection, runtime } from '../../runtime/index.ts'
import { BodyTap } from '../body-tap.ts'

const REQUEST_PREVIEW_BYTES = 64 * 1024

/** Watches the request's body without reading it, so the app can still read it in any way. */
export function tapRequestBody(
  c: Context,
  connection: Connection | undefined,
): BodyTap | undefined {
  const { method, raw } = c.req
  if (method === 'GET' || method === 'HEAD') return undefined
  const tap = new BodyTap(REQUEST_PREVIEW_BYTES)
  const onChunk = (chunk: unknown): void => {
    try {
      tap.add(chunk)
    } catch (fault) {
      // The server calls this outside the request's context, so the fault waits for its profile.
      tap.failure = { fault }
    }
  }
  if (connection?.tapBody?.(onChunk)) return tap
  const canClone = !connection?.tapBody && !raw.bodyUsed && raw.body && !raw.body.locked
  const reading = canClone ? tapClone(raw, tap) : tapCached(c, tap)
  // A body that cannot be read has no preview. The app meets the same error when it reads.
  const done = (): void => {
    tap.reading = undefined
  }
  tap.reading = reading.then(done, done)
  return tap
}

async function tapClone(request: Request, tap: BodyTap): Promise<void> {
  const clone = runtime.cloneRequest?.(request) ?? request.clone()
  tap.isPartial = true
  for await (const chunk of clone.body ?? []) {
    tap.add(chunk)
    if (tap.isFull) return
  }
  tap.isPartial = false
}

/** An earlier middleware has read the body, and Hono has kept it. */
async function tapCached(c: Context, tap: BodyTap): Promise<void> {
  const { arrayBuffer, text } = c.req.bodyCache
  tap.add(arrayBuffer ? new Uint8Array(await arrayBuffer) : await text)
}
