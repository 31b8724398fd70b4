import type { Context } from 'hono'

export type Values = Record<string, unknown>

/** A session at one moment. Its values are the app's own, and must not be changed. */
export interface Contents {
  data: Values
  flash: Values
}

/** `unloaded`: the library loads on demand, and the app has not asked. */
export type Reading = Contents | 'unloaded' | 'destroyed'

/** One request's session, whichever library it is from. */
export interface SessionSource {
  library: string
  /** Its key in the store, which an encrypted cookie would not give away as a secret. */
  id?(): unknown
  /** Has no side effect. */
  read(): Reading
  /** For a library that loads on demand: reports the stored data as the app comes to load it. */
  watch?(onLoad: (contents: Contents) => void): void
  /** Loads on the editor's behalf. */
  load?(): Promise<unknown>
  /** Replaces the values with what `change` makes of them. Absent if they cannot be written. */
  write?: ((change: (values: Values) => Values) => unknown) | undefined
}

/** Gives the request's session, once its middleware has run. */
export type SourceFinder = (c: Context) => SessionSource | undefined

/** Whether each of the names is a method of the value. */
export function hasMethods(value: unknown, ...names: string[]): boolean {
  if (typeof value !== 'object' || value === null) return false
  return names.every((name) => typeof (value as Values)[name] === 'function')
}
