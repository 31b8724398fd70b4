import type { IncomingMessage } from 'node:http'
import type { Context } from 'hono'
import { CORE, contain } from '../../profiler/faults.ts'
import { BodyTap } from '../body-tap.ts'

const REQUEST_PREVIEW_BYTES = 64 * 1024

/** Watches the request's body without reading it, so the app can still read it in any way. */
export function tapRequestBody(
  c: Context,
  incoming: IncomingMessage | undefined,
): BodyTap | undefined {
  const { method, raw } = c.req
  if (method === 'GET' || method === 'HEAD') return undefined
  const tap = new BodyTap(REQUEST_PREVIEW_BYTES)
  if (incoming && 'rawBody' in incoming) tap.add(incoming.rawBody)
  else if (incoming && !incoming.readableDidRead) tapIncoming(incoming, tap)
  else if (!incoming && !raw.bodyUsed && raw.body && !raw.body.locked)
    tapClone(raw, tap).catch(() => {})
  else tapCached(c, tap).catch(() => {})
  return tap
}

function tapIncoming(incoming: IncomingMessage, tap: BodyTap): void {
  // What arrived while an earlier middleware was waiting. Should Node drop this property, the
  // preview stays empty rather than starting in the middle.
  if (incoming.readableLength > 0) {
    const { readableBuffer } = incoming as { readableBuffer?: Iterable<unknown> }
    if (!readableBuffer?.[Symbol.iterator]) return
    for (const chunk of readableBuffer) tap.add(chunk)
  }
  // A `data` listener would start the flow; `push` only sees what Node hands over anyway.
  const { push } = incoming
  incoming.push = function (chunk, encoding) {
    contain(CORE, () => tap.add(chunk))
    return push.call(this, chunk, encoding)
  }
}

async function tapClone(request: Request, tap: BodyTap): Promise<void> {
  for await (const chunk of request.clone().body ?? []) {
    tap.add(chunk)
    if (tap.isFull) break
  }
}

async function tapCached(c: Context, tap: BodyTap): Promise<void> {
  const { arrayBuffer, text } = c.req.bodyCache
  tap.add(arrayBuffer ? new Uint8Array(await arrayBuffer) : await text)
}
