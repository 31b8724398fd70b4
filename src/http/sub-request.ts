import type { Context, Next } from 'hono'
import { CORE, contain } from '../profiler/faults.ts'
import type { Recording } from '../profiler/recording.ts'

/**
 * Runs a request that a handler has sent in process, as with `app.request()`. It is part of the
 * sender's recording: a span on its waterfall, and its queries, logs and errors in its panels. The
 * response is for the handler, so it is left as it is.
 */
export async function runSubRequest(sender: Recording, c: Context, next: Next): Promise<void> {
  const name = `${c.req.method} ${c.req.path}`
  const end = contain(CORE, () => sender.span(name, { category: 'sub-request' }))
  try {
    await next()
  } finally {
    contain(CORE, () => {
      end?.()
      if (c.error) sender.emit('dispatch.error', { c, error: 'exception', exception: c.error })
    })
  }
}
