const LOG = Symbol.for('hono-lantern.resources')
/** It stops growing if the toolbar never comes to read it. */
const MAX_UNREAD = 10_000

interface ResourceLog {
  /** The reader removes them. */
  unread: PerformanceResourceTiming[]
  onEntries?: () => void
}

/**
 * The page's requests, from the first call on. The browser itself keeps only the first 250, which a
 * gallery's images or a dev server's modules use up, so each of our scripts calls this as it starts.
 */
export function resourceLog(): ResourceLog {
  if (!(LOG in document)) {
    const log: ResourceLog = { unread: [] }
    Object.defineProperty(document, LOG, { value: log })
    new PerformanceObserver((list) => {
      if (log.unread.length < MAX_UNREAD) log.unread.push(...(list.getEntries() as never[]))
      log.onEntries?.()
    }).observe({ type: 'resource', buffered: true })
  }
  return Reflect.get(document, LOG)
}
