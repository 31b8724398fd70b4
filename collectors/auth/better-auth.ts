import type { AsyncLocalStorage } from 'node:async_hooks'
import { types } from 'node:util'
import { contain, currentRecording, guarded, isSameLine } from '../../src/authoring/internal.ts'
import { ENDPOINT_STORAGE, GLOBAL, loginIn, tokenOf } from '../patching/auth/better-auth.ts'
import { type BetterAuthLogin, sightings } from '../patching/auth/sightings.ts'
import { ownValue } from '../patching/own-value.ts'
import { type Method, Patches } from '../patching/patches.ts'

/** Each call reads this property before its first `await`, while the app's line is on the stack. */
const REQUEST_STORAGE = 'requestStateAsyncStorage'

const CREDENTIALS = ['cookie', 'authorization', 'x-api-key']
const MAX_KEPT = 20

interface Endpoint {
  path?: string
  headers?: Headers
  context?: object
}

/** Calls `listener` with a property's value, now or at its first assignment. Returns the undo. */
function whenSet(
  owner: object,
  key: PropertyKey,
  listener: (value: object) => void,
  get = (): void => {},
): () => void {
  const tell = (value: unknown): void => {
    if (typeof value === 'object' && value) contain('auth', () => listener(value))
  }
  function set(value: unknown): void {
    const field = { value, writable: true, enumerable: true, configurable: true }
    Reflect.defineProperty(owner, key, field)
    tell(value)
  }
  if (key in owner) tell(Reflect.get(owner, key))
  else Reflect.defineProperty(owner, key, { get, set, configurable: true })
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

/** Whether the endpoint's answer takes the session's cookie away. */
function clearsCookie({ context }: Endpoint): boolean {
  const name = ownValue(ownValue(ownValue(context, 'authCookies'), 'sessionToken'), 'name')
  const headers = ownValue(context, 'responseHeaders') as Headers | undefined
  const cookie = headers?.getSetCookie().findLast((it) => it.startsWith(`${name}=`))
  return cookie?.startsWith(`${name}=;`) ?? false
}

/** Sign-out keeps the session that it finds to itself. The context is this one call's own. */
function watchLookup({ context }: Endpoint, listener: (found: unknown) => void): void {
  const adapter = ownValue(context, 'internalAdapter')
  const original = ownValue(adapter, 'findSession')
  if (!context || typeof original !== 'function') return
  const findSession = async (...args: unknown[]): Promise<unknown> => {
    const found: unknown = await original.apply(adapter, args)
    contain('auth', () => listener(found))
    return found
  }
  Reflect.set(context, 'internalAdapter', { ...Object(adapter), findSession })
}

/** Notes that an endpoint begins, and gives the function to call when it has ended. */
function begin(endpoint: Endpoint): (() => void) | undefined {
  const seen = sightings.current()
  if (!seen) return undefined
  const { scope } = seen
  const isOwn = hasOwnCredentials(endpoint)
  // Calls that began together cannot be told apart, so they get no line.
  const [caller, ...others] = seen.callers.splice(0)
  const isClear = seen.callCount <= 1 || others.every((it) => isSameLine(it, caller))
  const site = isClear ? caller : undefined
  seen.callCount = 0
  let signingOut: BetterAuthLogin | undefined
  if (isOwn && endpoint.path === '/sign-out') {
    watchLookup(endpoint, (found) => {
      signingOut ??= loginIn(found)
    })
  }
  const endSpan = scope.span(`Better Auth ${endpoint.path ?? 'call'}`, { category: 'auth' })
  function end(): void {
    if (!seen) return
    endSpan()
    const left = (name: string) => loginIn(ownValue(endpoint.context, name))
    // What `getSession` returned is newer than what it read, if it renewed the session.
    const found =
      (endpoint.path === '/get-session' && left('returned')) || left('session') || signingOut
    const created = left('newSession')
    if (found && isOwn) seen.found = { ...found, site: site ?? seen.found?.site }
    if (isOwn && seen.found && clearsCookie(endpoint)) seen.endedToken = tokenOf(seen.found.session)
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

function noteCaller(): void {
  contain('auth', () => {
    const seen = sightings.current()
    const site = seen?.scope.callSite(noteCaller)
    if (seen && site && seen.callers.length < MAX_KEPT) seen.callers.push(site)
  })
}

/** A call from the app reads the property more than once, and then enters the storage once. */
function watchCalls(context: object, storage: AsyncLocalStorage<object>, patches: Patches): void {
  const after: PropertyDescriptor = {
    configurable: true,
    enumerable: true,
    get() {
      if (!patches.undone && storage.getStore() === undefined) noteCaller()
      return storage
    },
    set(value) {
      const field = { value, writable: true, enumerable: true, configurable: true }
      Reflect.defineProperty(context, REQUEST_STORAGE, field)
    },
  }
  const before = Object.getOwnPropertyDescriptor(context, REQUEST_STORAGE)
  patches.replace(context, REQUEST_STORAGE, () => ({ before, after }))
  patches.wrapValue<Method>(storage, 'run', (original) => {
    return function run(...args) {
      const seen = patches.undone ? undefined : contain('auth', () => sightings.current())
      if (seen) seen.callCount++
      return original.apply(this, args)
    }
  })
}

/** The collector's `setup`. */
export function hookBetterAuth(): () => void {
  const patches = new Patches()
  const undos = [() => patches.undo()]
  const stopWaiting = whenSet(globalThis, GLOBAL, (shared) => {
    const context = Object(ownValue(shared, 'context'))
    const onEndpoints = (storage: object) =>
      patches.wrapValue<Method>(storage, 'run', (original) => wrapRun(original, patches))
    const onRequests = (storage: object) =>
      watchCalls(context, storage as AsyncLocalStorage<object>, patches)
    undos.push(
      whenSet(context, ENDPOINT_STORAGE, onEndpoints),
      whenSet(context, REQUEST_STORAGE, onRequests, noteCaller),
    )
  })
  return () => {
    for (const undo of [stopWaiting, ...undos]) undo()
  }
}
