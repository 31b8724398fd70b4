/** About the time that a few requests take when they come at once. */
const FRESH_MS = 2

/** For a figure of the whole process that is costly to read, and that requests can share. */
export function sharedReading(read: () => number): () => number {
  let value = 0
  let readAt = Number.NEGATIVE_INFINITY
  return () => {
    const now = performance.now()
    if (Math.abs(now - readAt) > FRESH_MS) {
      value = read()
      readAt = now
    }
    return value
  }
}
