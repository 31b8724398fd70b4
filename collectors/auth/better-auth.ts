import { types } from 'node:util'
import { contain, currentRecording, guarded, isSameLine } from '../../src/authoring/internal.ts'
import { loginIn } from '../patching/auth/better-auth.ts'
import { sightings } from '../patching/auth/sightings.ts'
import { ownValue } from '../patching/own-value.ts'
import { type Method, Patches } from '../patching/patches.ts'

// Better Auth runs each endpoint, from its handler or from `auth.api`, inside an AsyncLocalStorage
// that all its copies share through a global. The store is the endpoint's context, in which the
// session is left. Watching that needs no import and no handle on the app's `auth`.
const GLOBAL = Symbol.for('better-auth:global')
const ENDPOINT_STORAGE = 'endpointContextAsyncStorage'
/** Each call begins by looking in here, the last moment at which the app's line is on the stack. */
const REQUEST_STORAGE = 'requestStateAsyncStorage'

const CREDENTIALS = ['cookie', 'authorization', 'x-api-key']
const MAX_KEPT = 20

interface Endpoint {
  path?: string
  headers?: Headers
  context?: object
}

/** Calls `listener` with a property's value, now or at its first assignment. Returns the undo. */
function whenSet(owner: object, key: PropertyKey, listener: (value: object) => void): () => void {
  const tell = (value: unknown): void => {
    if (typeof value === 'object' && value) contain('auth', () => listener(value))
  }
  function set(value: unknown): void {
    const field = { value, writable: true, enumerable: true, configurable: true }
    Reflect.defineProperty(owner, key, field)
    tell(value)
  }
  if (key in owner) tell(Reflect.get(owner, key))
  else Reflect.defineProperty(owner, key, { get: () => undefined, set, configurable: true })
  return () => {
    if (Object.getOwnPropertyDescriptor(owner, key)?.set === set) Reflect.deleteProperty(owner, key)
  }
}

/** False if the app is looking up someone else's session. */
function hasOwnCredentials({ headers }: Endpoint): boolean {
  const request = currentRecording()?.target.c?.req
  return CREDENTIALS.every((name) => {
    const given = headers?.get(name)
    return !given || request?.header(name)?.includes(given)
  })
}

/** Notes that an endpoint begins, and gives the function to call when it has ended. */
function begin(endpoint: Endpoint): (() => void) | undefined {
  const seen = sightings.current()
  if (!seen) return undefined
  const { scope } = seen
  const isOwn = hasOwnCredentials(endpoint)
  // Calls that began together cannot be told apart, so they get no line.
  const [caller, ...others] = seen.callers.splice(0)
  const site = caller && others.every((it) => isSameLine(it, caller)) ? caller : undefined
  const endSpan = scope.span(`Better Auth ${endpoint.path ?? 'call'}`, { category: 'auth' })
  function end(): void {
    if (!seen) return
    endSpan()
    const left = (name: string) => loginIn(ownValue(endpoint.context, name))
    // What `getSession` returned is newer than what it read, if it renewed the session.
    const found = (endpoint.path === '/get-session' && left('returned')) || left('session')
    const created = left('newSession')
    if (found && isOwn) seen.found = { ...found, site: site ?? seen.found?.site }
    if (created && seen.created.length < MAX_KEPT) seen.created.push({ ...created, site })
    scope.update()
  }
  return guarded('auth', end, scope)
}

function wrapRun(original: Method, patches: Patches): Method {
  return function run(...args) {
    // An endpoint enters the storage again for its handler and for each middleware.
    const isOutermost = () => !patches.undone && this.getStore() === undefined
    const end = contain('auth', () => (isOutermost() ? begin(Object(args[0])) : undefined))
    let result: unknown
    try {
      result = original.apply(this, args)
      return result
    } finally {
      // Better Auth passes this promise's outcome on, so a rejection is not hidden from the app.
      if (end && types.isPromise(result)) result.then(end, end)
      else end?.()
    }
  }
}

function wrapGetStore(original: Method, patches: Patches): Method {
  return function getStore(...args) {
    const store = original.apply(this, args)
    if (store !== undefined || patches.undone) return store
    contain('auth', () => {
      const seen = sightings.current()
      const site = seen?.scope.callSite(getStore)
      if (seen && site && seen.callers.length < MAX_KEPT) seen.callers.push(site)
    })
    return store
  }
}

/** The collector's `setup`. */
export function hookBetterAuth(): () => void {
  const patches = new Patches()
  const undos = [() => patches.undo()]
  function hook(shared: object, name: string, method: string, wrap: typeof wrapRun): void {
    const stopWaiting = whenSet(Object(ownValue(shared, 'context')), name, (storage) =>
      patches.wrapValue<Method>(storage, method, (original) => wrap(original, patches)),
    )
    undos.push(stopWaiting)
  }
  const stopWaiting = whenSet(globalThis, GLOBAL, (shared) => {
    hook(shared, ENDPOINT_STORAGE, 'run', wrapRun)
    hook(shared, REQUEST_STORAGE, 'getStore', wrapGetStore)
  })
  return () => {
    for (const undo of [stopWaiting, ...undos]) undo()
  }
}
