/** What the browser needs to know beyond the profiles: `GET api/settings`. */
export interface Settings {
  position: 'bottom' | 'top'
  autoHide: boolean
  /** A URL with `{file}` and `{line}` in it. */
  editor: string
  /** The server's working directory, for shortening paths. */
  root: string
  /** The entries that are switched on, in order, whether or not they have something to show. */
  entries: { name: string; builtin: boolean }[]
  /** What a proxy puts before the app's own paths; empty without one. */
  prefix: string
  /** The app's origin, if this request came through the Vite plugin and so went to another. */
  origin?: string | undefined
  /** The server's clock, in milliseconds since the epoch. */
  now: number
  /** When this Lantern started, on that clock. A restart or a hot reload makes it later. */
  startedAt: number
  /** False where the server cannot upgrade a connection, so the browser should poll, or use `events`. */
  socket: boolean
  /** True where updates come as server-sent events, from `api/events`. */
  events?: boolean
  /** Why no CPU profile can be recorded, on a runtime that has no sampler. */
  noCpu?: string | undefined
  /** Where to begin polling `api/changes`. */
  cursor: string
  /** What to change, if the middleware was added after the app's routes. */
  lateMount?: string | undefined
}
