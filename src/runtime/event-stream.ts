import type { Context } from 'hono'
import type { LiveFeed, LiveTransport } from './types.ts'

const MAX_BACKLOG_BYTES = 1024 * 1024
const encoder = new TextEncoder()

/** Sends the live feed as server-sent events, where a websocket would need the app's help. */
export class EventStream implements LiveTransport {
  readonly kind = 'events'
  readonly #feed: LiveFeed
  /** For each open stream, the function that ends it. */
  readonly #open = new Set<() => void>()

  constructor(feed: LiveFeed) {
    this.#feed = feed
  }

  attach(_c: Context, _path: string): boolean {
    return true
  }

  async isAvailable(): Promise<boolean> {
    return true
  }

  answer(c: Context): Response {
    // Hono drops the body of a HEAD reply without cancelling it.
    const body = c.req.method === 'HEAD' ? null : this.#stream()
    const headers = {
      'content-type': 'text/event-stream',
      // A proxy or a middleware that compresses or buffers would hold the messages back.
      'cache-control': 'no-store, no-transform',
      'x-accel-buffering': 'no',
    }
    return new Response(body, { headers })
  }

  disconnect(): void {
    for (const end of this.#open) end()
  }

  #stream(): ReadableStream<Uint8Array> {
    let release: () => void
    const start = (controller: ReadableStreamDefaultController<Uint8Array>): void => {
      const end = (): void => {
        release()
        controller.close()
      }
      const unsubscribe = this.#feed.subscribe((message) => {
        if ((controller.desiredSize ?? 0) < 0) end()
        else controller.enqueue(encoder.encode(`data: ${message}\n\n`))
      })
      release = () => {
        this.#open.delete(end)
        unsubscribe()
      }
      this.#open.add(end)
      // A server sends the headers with the first chunk.
      controller.enqueue(encoder.encode(':\n\n'))
    }
    const backlog = new ByteLengthQueuingStrategy({ highWaterMark: MAX_BACKLOG_BYTES })
    return new ReadableStream({ start, cancel: () => release() }, backlog)
  }
}
