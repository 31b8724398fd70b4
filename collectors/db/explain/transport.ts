import { Refusal } from '../record/connection.ts'

// Explain opens a second connection. It must take the same route as the app's, such as a tunnel,
// and is refused where that cannot be ensured.

interface Stream {
  connect?: unknown
  remotePort?: number
  encrypted?: boolean
  /** What a TLS socket runs over. */
  _parent?: Stream | null
  /** The plain stream inside the wrapper that Node makes when TLS runs over a non-socket. */
  stream?: Stream
}

const refusal = (): Refusal =>
  new Refusal('This connection runs over a stream of its own, so no second one can be made.')

/** The stream as it was before the driver started TLS on it. */
function beforeTls(stream: Stream): Stream {
  return (stream.encrypted && (stream._parent?.stream ?? stream._parent)) || stream
}

/** A `stream` option for a second connection, from the app's option and the stream that it gave. */
export function secondStream(option: unknown, inUse: unknown): (...args: unknown[]) => unknown {
  if (typeof option !== 'function') throw refusal()
  return (...args) => {
    const stream: unknown = option(...args)
    // To write to it, or to close it, would break the app's connection.
    if (stream === inUse || stream === beforeTls(Object(inUse))) throw refusal()
    return stream
  }
}

/** For when the app's `stream` option is unknown. Throws unless both streams connect alike. */
export function requireSameTransport(fresh: unknown, inUse: unknown, port: number): void {
  const [ours, theirs]: [Stream, Stream] = [Object(fresh), beforeTls(Object(inUse))]
  const same =
    ours !== theirs &&
    Object.getPrototypeOf(ours) === Object.getPrototypeOf(theirs) &&
    ours.connect === theirs.connect &&
    (theirs.remotePort ?? port) === port
  if (!same) throw refusal()
}
