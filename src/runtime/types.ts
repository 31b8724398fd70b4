import type { Profiler, Session } from 'node:inspector'
import type { Context } from 'hono'

/** All that Lantern needs which differs between JavaScript runtimes and their HTTP servers. */
export interface Runtime {
  /** As people write it: `Node`, `Bun`, `Deno`, `workerd`. */
  readonly name: string
  readonly version: string | undefined
  /** The environment variables as they are now. */
  environment(): Readonly<Record<string, string | undefined>>
  /** `NODE_ENV`, which a bundler may have fixed at build time, whatever `environment` says. */
  nodeEnv(): string | undefined
  /** Whether a file may be read, on a runtime that would otherwise ask the user. */
  mayRead?(path: string): boolean
  /** In place of `request.clone()`, where the app would notice that. */
  cloneRequest?(request: Request): Request
  /** A line for the log, if the way in which the app was started keeps something from Lantern. */
  advice?(): string | undefined
  /** True if `fs.watch` keeps the process running, whatever it is told. A folder is then polled. */
  readonly watcherPreventsExit?: boolean
  /** Whether `require` gives the very ES module that `import` does, whatever tools are in use. */
  readonly requiresEsModules?: boolean
  /** Where profiles are kept if the app names no store. */
  readonly defaultStore: 'file' | 'memory' | 'cache'
  /** True where code outside a request may use no timer, random value or I/O. */
  readonly startsAtFirstRequest?: boolean
  /** A Worker's bindings of one class, such as `KvNamespace`, each with its name in `env`. */
  bindingsOf?(className: string): Map<object, string>

  /** `undefined` for a request that no known server delivered, such as one from `app.request()`. */
  connectionOf(c: Context): Connection | undefined
  /** The parts of a response that its server would send differently once they have been read. */
  responseParts(response: Response): ResponseParts | undefined
  readonly bodies?: BodySupport
  /**
   * Tags each request that this process sends over the network. If the process receives that
   * request itself, the tag is its `Connection.sender`. Returns the function that stops tagging.
   */
  tagOutgoingRequests(currentTag: () => SenderTag | undefined): () => void
  /** True if its server sends bytes that have no Content-Type without one. */
  readonly addsNoContentType?: boolean
  /** Whether `fetch` is undici, which reports each request on diagnostics channels. */
  readonly hasFetchChannels?: boolean
  /** True if `json()` gives `null` for an empty body from `fetch`, unless that has become a stream. */
  readonly readsEmptyJsonAsNull?: boolean
  /**
   * Shows a body that the server sends in a way of its own, such as a file with its ranges, and
   * leaves it unread. The reply is then a clone of the response, unless its body is changed.
   */
  peekNativeBody?(response: Response): Promise<Uint8Array | Blob> | undefined
  /** Absent where the app's own websockets cannot be followed. */
  readonly sockets?: SocketSupport
  /** A copy of a request's body, if that is known to be all in memory. The request stays unread. */
  peekRequestBody?(request: Request): Promise<Blob> | undefined
  /** A request that waits for another's promise may go on as that other one, and never answer. */
  readonly isolatesRequests?: boolean
  createLiveTransport(feed: LiveFeed): LiveTransport
  /** Runs `work`, which must not throw, on a later turn of the event loop. */
  afterResponse(work: () => void): void

  readonly memory: Memory | Unavailable
  readonly sampler: Sampler | Unavailable
  readonly inspector: Inspector | Unavailable
  readonly stack: StackSupport
}

/** In place of a feature that the runtime lacks. */
export interface Unavailable {
  /** Why, as a sentence that a panel shows. */
  readonly unavailable: string
}

export interface Sampler {
  /** Starts sampling the CPU, and returns the function that stops and gives the samples. */
  start(): () => CpuProfile
}

export interface Inspector {
  /** A connected, in-process session, which the caller disconnects. Throws if there can be none. */
  open(): InspectorSession
  /** Every script that is loaded, or none if that cannot be known. It is slow, so ask rarely. */
  loadedScripts(): LoadedScript[]
}

/** What the server knows about one request beyond its `Request` object. */
export interface Connection {
  /** The address at the other end of the socket. No header can change it. */
  readonly peerAddress: string | undefined
  /** The header that `peerAddress` is from, where there is no socket. It is no sign of a proxy. */
  readonly peerHeader?: string
  /** Why the request is refused whatever the options say. */
  readonly refusal?: string | undefined
  /** Names and values in turn, if the server has a list that is cheaper to read than `Headers`. */
  readonly rawHeaders?: readonly string[] | undefined
  /** Present if this process sent the request to itself. */
  readonly sender?: SenderTag | undefined
  readonly isServerClosing?: boolean
  /** True if the server discards what has not been read of the body once the reply is sent. */
  readonly dropsUnreadBody?: boolean
  /** Present if the server lets us follow the response on its way to the client. */
  readonly response?: OutgoingResponse | undefined
  /**
   * True if both stand for one network request, as when a handler passes its `env` on. A request
   * that is handled inside another, and is not the same, counts as a new one from the network.
   */
  isSameRequest(other: Connection | undefined): boolean
  /**
   * Shows the request's body to `onChunk` without consuming it. False if reading has begun.
   * Without this method, the body is read from a clone of the request.
   */
  tapBody?(onChunk: (chunk: unknown) => void): boolean
}

/** A response as the server writes it. An app can also write it directly, bypassing Hono. */
export interface OutgoingResponse {
  /** The status that the client was sent; `undefined` until the headers have gone out. */
  readonly sentStatus: number | undefined
  /** The whole body has been written. */
  readonly isEnded: boolean
  /** Nothing more can be written: the response is complete, or the client has left. */
  readonly isClosed: boolean
  /** A header that the app has set on the server's own response. */
  getHeader(name: string): string | undefined
  /** Sets a header that no middleware can remove. */
  setHeader(name: string, value: string): void
  onClose(listener: () => void): void
}

/** For a server that takes a body's length and encoding from the body itself, not from headers. */
export interface BodySupport {
  /** True if no copy of the response is sure to be sent as it would be. It then passes unchanged. */
  isOpaque(response: Response): boolean
  lengthOf(body: ReadableStream): number | undefined
  /** The same bytes, as a stream that is sent with this length. */
  withLength(body: ReadableStream<Uint8Array>, length: number): ReadableStream<Uint8Array>
}

export type ResponseParts = [status: number, body: unknown, headers: HeadersInit | undefined]

/** Describes the request whose handler sent another request. */
export interface SenderTag {
  /** Whether the access guard let it in. */
  admitted: boolean
  /** Its profile's id, if it is recorded. */
  id: string | undefined
}

/** The messages that are pushed to browsers, and who may have them. */
export interface LiveFeed {
  admits(c: Context): Promise<boolean>
  /** Returns the function that unsubscribes. */
  subscribe(send: (message: string) => void): () => void
}

/** Pushes a `LiveFeed` to browsers. Where it cannot, they poll. */
export interface LiveTransport {
  /** What browsers open: a websocket at `ws`, or server-sent events at `api/events`. */
  readonly kind: 'socket' | 'events'
  /** Accepts browsers at `path` on the server that delivered `c`. False if that server cannot. */
  attach(c: Context, path: string): boolean
  /** Loads what the transport needs. False if that fails. */
  isAvailable(): Promise<boolean>
  /** Answers a browser that has passed the guard, if the connection is opened from a route. */
  answer?(c: Context): Response | undefined
  /** Ends every open connection. */
  disconnect(): void
}

export interface SocketSupport {
  /** Reports to `observer`, should Hono's `upgradeWebSocket` turn this request into a socket. */
  watch(c: Context, observer: SocketObserver): void
  /** Tells how a promise ends, and leaves it unhandled. It is slow. False if that cannot be done. */
  watchPromise?(
    promise: Promise<unknown>,
    onFulfilled: () => void,
    onRejected: (reason: unknown) => void,
  ): boolean
}

/**
 * Calls the app's `onMessage`, and notes how that ends. It returns and throws as the handler does.
 * `isAsync` says that it is an async function, whose promise the app itself cannot hold.
 */
export type FollowHandler = (handler: () => unknown, isAsync?: boolean) => unknown

/** Hands a message to the app. */
export type SocketDelivery<T> = (follow: FollowHandler) => T

/** Hears of one websocket of the app's. Data is text if it is a string. Only the app's work throws. */
export interface SocketObserver {
  opened(): void
  received<T>(data: unknown, deliver: SocketDelivery<T>): T
  sent(data: unknown): void
  /** It belongs to no one socket, so it may be kept after this one has closed. */
  readonly published: (topic: string, data: unknown) => void
  closed(code: number, reason: string): void
  /** Runs work that belongs to no message, such as `onOpen`. */
  asConnection<T>(work: () => T): T
  /** Runs `onError` as part of the message whose handler threw this. */
  afterFailure<T>(thrown: unknown, work: () => T): T
}

/** Figures of the whole process. Sizes are in bytes. */
export interface Memory {
  /** `limit` is absent where the heap has none. */
  heap(): { used: number; limit?: number }
  rss(): number
  /** Running totals of garbage collections. They grow only while `watch` is in force. */
  gcTotals?(): { count: number; durationMs: number }
  /** Starts counting garbage collections. The function that it returns releases all resources. */
  watch?(onFault: (fault: unknown) => void): () => void
}

export type Frame = NodeJS.CallSite

/** Lines and columns count from 1. */
export interface Position {
  file: string
  line: number
  column: number
}

/** What stack frames offer beyond the methods that every runtime has. */
export interface StackSupport {
  /** The file that the frame's line is in, where that is not its script. */
  fileOf?(frame: Frame): string | null | undefined
  /** True if the line of an `await` is not on the stack while that reads `then`. */
  readonly hidesAwait?: boolean
  /** An async stack ends at a `then` or `finally`. V8's goes through them, and they cost no frame. */
  readonly followsOnlyAwait?: boolean
  /** A number that differs for each position within one script. */
  offsetOf(frame: Frame): number
  /** Changes when the frame's script is edited and loaded again. */
  scriptHashOf(frame: Frame): string | undefined
  /** Applies a source map that the runtime has loaded. The `file` that it gives may be a URL. */
  originalPosition(position: Position): Position | undefined
  /** Whether source maps have been applied to the text of `error.stack` already. */
  isTextMapped(): boolean
  /** Gives the reason while frames have only a bundle's positions, which are never shown. */
  whyNoLines?(): string | undefined
}

export interface LoadedScript {
  /** A script that was loaded later has a higher id. */
  id: number
  /** A `file:` or `node:` URL, or whatever name evaluated code was given. */
  url: string
  hash: string
  /** Empty if it has no source map. */
  sourceMapUrl: string
}

/** In the format of V8, which Chrome's DevTools also read. */
export type CpuProfile = Profiler.Profile
export type InspectorSession = Session
