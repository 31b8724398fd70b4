import { base, state } from './index.ts'

/** By a path's first segment, what this tab was last seen to put before such a path. */
const seenPrefixes = new Map<string, string>()

const firstSegment = (path: string): string => path.split(/[/?]/, 2)[1] ?? ''

const appOrigin = (): string => state.settings.origin ?? new URL(base).origin

/** Whether the page comes from a front end's own server, and not from the app. */
export const isSeparateFrontEnd = (): boolean => appOrigin() !== location.origin

/** Another server may have redirected to the app, and must never be sent a replay. */
function isKnownServer(address: string): boolean {
  const named = (origin: string): string =>
    origin.replace(/\/\/(127\.0\.0\.1|\[::1\])(?=:|$)/, '//localhost')
  return [location.origin, appOrigin()].map(named).includes(named(new URL(address).origin))
}

/** Notes that the page fetched `address`, and that the app saw the request as `url`. */
export function noteAddress(address: string, url: string): void {
  const [path = '', asked = ''] = [url, address].map((each) => each.split(/[?#]/)[0])
  const prefix = asked.slice(0, -path.length)
  if (asked.endsWith(path) && isKnownServer(address) && URL.canParse(prefix)) {
    seenPrefixes.set(firstSegment(path), prefix)
  }
}

/**
 * Where this page reaches a path of the app. A separate front end may call the app directly or
 * through a proxy of its own, and only the way that its own calls take carries the same cookies.
 */
export function addressOf(path: string): string {
  const seen = isSeparateFrontEnd() ? seenPrefixes.get(firstSegment(path)) : undefined
  // Joined as text: resolved as a reference, `//host/` would name another site.
  return (seen ?? appOrigin() + state.settings.prefix) + path
}
