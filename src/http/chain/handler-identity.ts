import type { Context } from 'hono'
import type { RouterRoute } from 'hono/types'
import { findTargetHandler } from 'hono/utils/handler'
import { routeSite } from '../../hono/route-sites.ts'
import { validatorOf } from '../../hono/validators.ts'
import { CORE, contain } from '../../profiler/faults.ts'
import type { CallSite } from '../../profiler/profile.ts'
import { runtime } from '../../runtime/index.ts'
import { callSite, classify, framesBelow } from '../../stack/call-site.ts'
import { originalSite, positionOf } from '../../stack/functions.ts'
import { isDispatcher, isUserFile } from '../../stack/own-files.ts'
import { watchContextUse } from './context-use.ts'
import { declaredName } from './declared-name.ts'

interface Identity {
  /** Empty if nothing tells it. */
  name: string
  /** Where the function is written, which may be in a package. */
  site: CallSite | undefined
  isUsersOwn?: true
}

const PACKAGE = /^.*\/node_modules\/((?:@[^/]+\/)?[^/.][^/]*)\/(.*)/
/** One of Hono's own is named for the part of Hono that it comes from, as in `hono/proxy`. */
const PART_OF_HONO = /^(?:dist|src)\/(?:cjs\/)?(?:middleware|helper|adapter)\/([\w-]+)\//
const SAYS_NOTHING = /^(|handler?|middleware|mw)$/
const MAX_FRAMES = 30

const identities = new WeakMap<object, Identity>()

/** Bundlers number a function that shadows its factory's name: `cors2`. */
export const functionName = ({ handler }: RouterRoute): string =>
  String(findTargetHandler(handler).name).replace(/(?<=[a-z])2$/, '')

export function packageOf(file: string): string | undefined {
  const [, name, rest = ''] = PACKAGE.exec(file.replaceAll('\\', '/')) ?? []
  const part = name === 'hono' && PART_OF_HONO.exec(rest)?.[1]
  return part ? `hono/${part}` : name
}

function nameOf(route: RouterRoute, file: string | undefined): string {
  const validator = validatorOf(route)
  if (validator) return validator.target ? `validator (${validator.target})` : 'validator'
  const name = functionName(route)
  return (SAYS_NOTHING.test(name) && file && packageOf(file)) || name
}

function identify(route: RouterRoute): Identity {
  const position = positionOf(findTargetHandler(route.handler))
  const site = position && originalSite(position)
  const name = nameOf(route, position && (packageOf(position.file) ? position.file : site?.file))
  if (!site || !isUserFile(site.file))
    return { name, site: site && packageOf(site.file) ? site : undefined }
  return { name: name || (declaredName(site) ?? ''), site, isUsersOwn: true }
}

/** What the stack has shown of a function, where there is no inspector to ask. */
interface Sighting {
  /** The file that called `next`. Empty if that could not be told, and absent until it has. */
  file?: string
  site?: CallSite | undefined
}

const sightings = new WeakMap<object, Sighting>()

/**
 * A route's name and its most useful line: the user's own function, or else the user's line that
 * added a package's function, or else that function. The first call for a function is slow.
 */
export function identityOf(route: RouterRoute): Identity {
  const handler = findTargetHandler(route.handler)
  if ('unavailable' in runtime.inspector) {
    const { file, site } = sightings.get(handler) ?? {}
    return { name: nameOf(route, file), site: routeSite(route) ?? site }
  }
  let identity = identities.get(handler)
  if (!identity) {
    identity = identify(route)
    identities.set(handler, identity)
  }
  const { name, site, isUsersOwn } = identity
  return isUsersOwn ? identity : { name, site: routeSite(route) ?? site }
}

function sightingOf(route: RouterRoute): Sighting | undefined {
  if (!('unavailable' in runtime.inspector)) return undefined
  const handler = findTargetHandler(route.handler)
  const sighting = sightings.get(handler) ?? {}
  sightings.set(handler, sighting)
  return sighting
}

/** The outermost line of the user's in the running step: the handler's own, not a helper's. */
function lineOfStep(callee: () => unknown): CallSite | undefined {
  let site: CallSite | undefined
  for (const frame of framesBelow(callee, MAX_FRAMES)) {
    const kind = classify(frame)
    if (kind === 'end') break
    if (kind !== 'other') site = kind
  }
  return site
}

/** Where there is no inspector, a middleware's file shows on the stack as it calls `next`. */
export function noteCallerOfNext(route: RouterRoute, next: () => unknown): void {
  const sighting = sightingOf(route)
  if (!sighting || sighting.file !== undefined) return
  const file = framesBelow(next, 1)[0]?.getFileName() ?? ''
  // After a tail call, as in `return next()`, the middleware's frame may be gone.
  const isOwnFrame = !isDispatcher(file) && packageOf(file) !== 'hono-lantern'
  sighting.file = isOwnFrame ? file : ''
  if (isOwnFrame && !packageOf(file)) sighting.site ??= callSite(next)
}

/** Gives a function with no known line the one at which it first uses `c`. Returns how to stop. */
export function watchForLine(route: RouterRoute, c: Context): (() => void) | undefined {
  const sighting = sightingOf(route)
  if (!sighting || sighting.site || sighting.file || routeSite(route)) return undefined
  if (runtime.stack.whyNoLines?.()) return undefined
  const stop = watchContextUse(c, (getter) => {
    // Once there is an error, it may be a sub-app's `onError` that runs.
    if (!c.error) sighting.site ??= contain(CORE, () => lineOfStep(getter))
    stop()
  })
  return stop
}
