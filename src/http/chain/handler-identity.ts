import type { RouterRoute } from 'hono/types'
import { findTargetHandler } from 'hono/utils/handler'
import { routeSite } from '../../hono/route-sites.ts'
import { validatorOf } from '../../hono/validators.ts'
import type { CallSite } from '../../profiler/profile.ts'
import { runtime } from '../../runtime/index.ts'
import { callSite, framesBelow } from '../../stack/call-site.ts'
import { originalSite, positionOf } from '../../stack/functions.ts'
import { isDispatcher, isUserFile } from '../../stack/own-files.ts'
import { declaredName } from './declared-name.ts'

interface Identity {
  /** Empty if nothing tells it. */
  name: string
  /** Where the function is written, which may be in a package. */
  site: CallSite | undefined
}

const PACKAGE = /^.*\/node_modules\/((?:@[^/]+\/)?[^/.][^/]*)\/(.*)/
/** One of Hono's own is named for the part of Hono that it comes from, as in `hono/proxy`. */
const PART_OF_HONO = /^(?:dist|src)\/(?:cjs\/)?(?:middleware|helper|adapter)\/([\w-]+)\//
const SAYS_NOTHING = /^(|handler?|middleware|mw)$/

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
  return { name: name || (declaredName(site) ?? ''), site }
}

/**
 * A route's name and its most useful line: the user's own function, or else the user's line that
 * added a package's function, or else that function. The first call for a function is slow.
 */
export function identityOf(route: RouterRoute): Identity {
  const handler = findTargetHandler(route.handler)
  let identity = identities.get(handler)
  if (!identity) {
    identity = identify(route)
    // Without an inspector, `noteCallerOfNext` may yet learn more.
    if (!('unavailable' in runtime.inspector)) identities.set(handler, identity)
  }
  const { name, site } = identity
  return site && isUserFile(site.file) ? identity : { name, site: routeSite(route) ?? site }
}

/** Where there is no inspector, a middleware's file shows on the stack as it calls `next`. */
export function noteCallerOfNext(route: RouterRoute, next: () => unknown): void {
  if (!('unavailable' in runtime.inspector)) return
  const handler = findTargetHandler(route.handler)
  if (identities.has(handler)) return
  const file = framesBelow(next, 1)[0]?.getFileName() ?? ''
  // After a tail call, as in `return next()`, the middleware's frame may be gone.
  const isOwnFrame = !isDispatcher(file) && packageOf(file) !== 'hono-lantern'
  const site = isOwnFrame && !packageOf(file) ? callSite(next) : undefined
  identities.set(handler, { name: nameOf(route, isOwnFrame ? file : undefined), site })
}
