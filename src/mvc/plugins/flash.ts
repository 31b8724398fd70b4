import { getCookie } from 'hono/cookie'
import { serialize } from 'hono/utils/cookie'
import { type CycleEvent, contextOf, type MvcEvent } from '../cycle/event.ts'

export interface FlashMessage {
  /** Such as `success` or `error`. Default `info`. */
  kind: string
  text: string
}

/** `flash(text)` keeps a message until a page takes it. */
export interface Flash {
  (text: string, kind?: string): void
  /** The waiting messages, oldest first. Later requests no longer get them. */
  take(): FlashMessage[]
}

const COOKIE = 'flash'
/** Browsers drop a cookie of more than 4096 bytes, name and attributes included. */
const MAX_LENGTH = 3800

const encode = (messages: FlashMessage[]): string =>
  Buffer.from(JSON.stringify(messages.map(({ kind, text }) => [kind, text]))).toString('base64url')

function decode(cookie: string | undefined): FlashMessage[] {
  if (!cookie) return []
  try {
    const pairs: unknown[][] = JSON.parse(Buffer.from(cookie, 'base64url').toString())
    return pairs.flatMap(([kind, text]) =>
      typeof kind === 'string' && typeof text === 'string' ? [{ kind, text }] : [],
    )
  } catch {
    return []
  }
}

/** Encodes the messages to fit the cookie: drops the oldest, and shortens one that is too long. */
function encodeToFit(messages: FlashMessage[]): string {
  const value = encode(messages)
  const [first, ...rest] = messages
  if (value.length <= MAX_LENGTH || !first) return value
  if (rest.length > 0 || first.text.length < 20) return encodeToFit(rest)
  return encodeToFit([{ ...first, text: `${first.text.slice(0, first.text.length * 0.8)}…` }])
}

/**
 * Messages travel in a cookie of their own, not in the session: the commonest one follows a
 * log-out, which destroys the session, and showing none must not start one.
 */
export function flash(event: MvcEvent): Flash {
  const { root } = event as CycleEvent
  if (root !== event) return root.flash
  const c = contextOf(event, 'flash')
  const received = getCookie(c, COOKIE)
  let waiting = decode(received)
  function keep(messages: FlashMessage[]): void {
    waiting = messages
    const isEmpty = messages.length === 0
    const secure = c.req.url.startsWith('https:')
    const options = { path: '/', httpOnly: true, sameSite: 'Lax', secure } as const
    if (!isEmpty) root.cookie = serialize(COOKIE, encodeToFit(messages), options)
    else root.cookie = received ? serialize(COOKIE, '', { ...options, maxAge: 0 }) : undefined
  }
  const add = (text: string, kind = 'info'): void =>
    keep([...waiting, { kind, text: String(text) }])
  return Object.assign(add, {
    take() {
      const taken = waiting
      keep([])
      return taken
    },
  })
}
