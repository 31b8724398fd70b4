import type { Context } from 'hono'

const MAX_AGE_MS = 10_000
const MAX_UNFOLLOWED = 100

/** Links a request to the redirect that caused it, since a browser only shows the last hop. */
export class Redirects {
  #unfollowed: { key: string; id: string; at: number }[] = []

  /** `prefix` is what a proxy strips from the paths that the browser asks for. */
  remember(c: Context, location: string, id: string, prefix: string): void {
    if (!URL.canParse(location, c.req.url)) return
    const { pathname, search } = new URL(location, c.req.url)
    const path = pathname.startsWith(`${prefix}/`) ? pathname.slice(prefix.length) : pathname
    this.#unfollowed.push({ key: keyOf(c, path + search), id, at: Date.now() })
    if (this.#unfollowed.length > MAX_UNFOLLOWED) this.#unfollowed.shift()
  }

  /** The id of the redirect that led this client here, if there was one. */
  claim(c: Context, url: string): string | null {
    if (this.#unfollowed.length === 0) return null
    const key = keyOf(c, url)
    const found = this.#unfollowed.findLast((redirect) => redirect.key === key)
    const oldest = Date.now() - MAX_AGE_MS
    this.#unfollowed = this.#unfollowed.filter(
      (redirect) => redirect !== found && redirect.at >= oldest,
    )
    return found && found.at >= oldest ? found.id : null
  }
}

function keyOf(c: Context, url: string): string {
  return `${url} ${c.req.header('user-agent')}`
}
