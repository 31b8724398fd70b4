import type { CallSite, Captured, Scope } from '../../src/authoring/index.ts'
import { guardMethods, messageOf, roundMs } from '../../src/authoring/internal.ts'
import { ownValue } from '../patching/own-value.ts'
import { privateState } from '../patching/private-state.ts'
import { addressesOf, type Content, contentOf } from './content.ts'
import type { MailData, MailMessage } from './data.ts'
import { maskFor } from './secrets.ts'

const MAX_MESSAGES = 100
/** In characters: of one body, and of all the bodies of a request. */
const MAX_BODY = 128 * 1024
const MAX_BODIES = 512 * 1024
/** Masking reads this far past a cut, so that no link is judged by its first half. */
const PAST_THE_CUT = 2000
const MAX_HEADER = 2000
const ADDRESS = /[^\s<>,;:"]+@[^\s<>,;"]+/

const UNREAD = 'A body is raw MIME, or comes from a stream, a file or a URL, so it was not read.'
const NO_ROOM = "The body was not kept, since this request's earlier messages took up the room."

type Delivery = Pick<
  MailMessage,
  'transport' | 'startMs' | 'durationMs' | 'error' | 'rejected' | 'site'
>

interface Recorded {
  delivery: Delivery
  /** Masked when it is first collected, which is after the response. */
  content: Content | { masked: Omit<MailMessage, keyof Delivery> }
}

/** One message on its way. Neither method throws. */
export interface Sending {
  /** Reads the message again, after plugins such as a template engine have filled it in. */
  reread(): void
  /** Only the first call counts. */
  end(error: unknown, info?: unknown): void
}

const clip = (text: string): string =>
  text.length > MAX_HEADER ? `${text.slice(0, text.lastIndexOf(' ', MAX_HEADER) + 1)}…` : text

/** The messages of one request, job or command. */
export class MailLog {
  readonly scope: Scope
  readonly #recorded: Recorded[] = []
  #count = 0
  #failed = 0
  #room = MAX_BODIES

  constructor(scope: Scope) {
    this.scope = scope
  }

  begin(options: unknown, transport: string, site: CallSite | undefined): Sending {
    const { scope } = this
    const startMs = scope.now()
    const delivery: Delivery = { transport, startMs: roundMs(startMs), durationMs: null }
    if (site) delivery.site = site
    const content = contentOf(options)
    const recorded: Recorded = { delivery, content }
    if (++this.#count <= MAX_MESSAGES) this.#recorded.push(recorded)
    // Not by its subject, which may hold a one-time code.
    const recipient = ADDRESS.exec(content.headers.to.slice(0, MAX_HEADER))?.[0]
    const endSpan = scope.span(recipient ? `mail to ${recipient}` : 'mail', { category: 'mail' })
    scope.update()
    const sending: Sending = {
      reread() {
        recorded.content = contentOf(options)
      },
      end: (error, info) => {
        if (delivery.durationMs !== null) return
        delivery.durationMs = roundMs(scope.now() - startMs)
        endSpan()
        const rejected = addressesOf(ownValue(info, 'rejected'))
        if (rejected) delivery.rejected = clip(rejected)
        if (error) {
          this.#failed++
          delivery.error = clip(messageOf(error) || 'It failed with no message.')
        }
        scope.update()
      },
    }
    return guardMethods('mail', sending, ['reread', 'end'], scope)
  }

  data(): MailData {
    const messages = this.#recorded.map((recorded) => {
      if (!('masked' in recorded.content)) recorded.content = this.#masked(recorded.content)
      return { ...recorded.content.masked, ...recorded.delivery }
    })
    const count = this.#count
    return { count, failed: this.#failed, omitted: count - messages.length, messages }
  }

  #masked(content: Content): { masked: Omit<MailMessage, keyof Delivery> } {
    const { headers, text = '', html = '', attachments } = content
    const hasRoom = this.#room > 0
    const startOf = (body: string): string => body.slice(0, MAX_BODY + PAST_THE_CUT)
    const mask = maskFor([headers.subject, startOf(text), startOf(html)], this.scope)
    const keep = (body: string): Captured<string> => {
      this.#room -= Math.min(body.length, MAX_BODY)
      const masked = mask(startOf(body))
      if (body.length <= MAX_BODY + PAST_THE_CUT)
        return this.scope.capture(masked, { stringLength: MAX_BODY })
      // The end is there to be counted. The cut comes before it, however masking shortened the start.
      const stringLength = Math.max(Math.min(MAX_BODY, masked.length - PAST_THE_CUT), 0)
      return this.scope.capture(masked + body.slice(MAX_BODY + PAST_THE_CUT), { stringLength })
    }
    const masked: Omit<MailMessage, keyof Delivery> = { ...headers, attachments }
    for (const name of ['from', 'to', 'cc', 'bcc', 'replyTo'] as const) {
      if (headers[name]) masked[name] = clip(headers[name])
    }
    masked.subject = clip(mask(headers.subject))
    if (hasRoom && text) masked.text = keep(text)
    if (hasRoom && html) masked.html = keep(html)
    if (content.hasUnreadBody) masked.note = UNREAD
    else if (!hasRoom && (text || html)) masked.note = NO_ROOM
    return { masked }
  }
}

export const mailLogs = privateState('mail', (scope) => new MailLog(scope))
