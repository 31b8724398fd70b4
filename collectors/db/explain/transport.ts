import { Refusal } from '../record/connection.ts'

// A second connection goes the way that the app's own does, such as through a tunnel, or not at all.

interface Stream {
  connect?: unknown
  remotePort?: number
  encrypted?: boolean
  /** What a TLS socket runs over. */
  _parent?: Stream | null
  /** What Node has dressed up as a socket, for TLS to run over. */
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

/** Where the app's option is out of sight: refuses unless a new stream would dial as its own did. */
export function requireSameTransport(fresh: unknown, inUse: unknown, port: number): void {
  const [ours, theirs]: [Stream, Stream] = [Object(fresh), beforeTls(Object(inUse))]
  const same =
    ours !== theirs &&
    Object.getPrototypeOf(ours) === Object.getPrototypeOf(theirs) &&
    ours.connect === theirs.connect &&
    (theirs.remotePort ?? port) === port
  if (!same) throw refusal()
}
