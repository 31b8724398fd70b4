import { Buffer } from 'node:buffer'
import { ownValue } from '../patching/own-value.ts'
import type { MailAttachment, MailHeaders } from './data.ts'

const MAX_ATTACHMENTS = 100

/** A message as the app gave it, not yet masked. */
export interface Content {
  headers: MailHeaders
  text: string | undefined
  html: string | undefined
  /** A body comes from a stream, a file or a URL, or the message is raw MIME. */
  hasUnreadBody: boolean
  attachments: MailAttachment[]
}

const textOf = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : ''

/** As a header needs it, if it holds a comma or the like. */
const quoted = (name: string): string =>
  /[",:;<>@()[\]\\]/.test(name) ? `"${name.replace(/["\\]/g, '\\$&')}"` : name

/** nodemailer takes a string, `{ name, address }`, or a list of either. */
export function addressesOf(value: unknown): string {
  const each = [value].flat(3).map((it) => {
    const name = textOf(ownValue(it, 'name'))
    const address = textOf(it) || textOf(ownValue(it, 'address'))
    return name && address ? `${quoted(name)} <${address}>` : address || name
  })
  return each.filter(Boolean).join(', ')
}

/** The content of a body or an attachment, if that is in memory. A stream is left untouched. */
function inMemory(part: unknown): { content: string | Buffer; encoding: BufferEncoding } | null {
  const content = ownValue(part, 'content') ?? part
  if (typeof content !== 'string' && !Buffer.isBuffer(content)) return null
  const encoding = textOf(ownValue(part, 'encoding'))
  return { content, encoding: Buffer.isEncoding(encoding) ? encoding : 'utf8' }
}

function bodyOf(part: unknown): string | undefined {
  const found = inMemory(part)
  if (!found) return undefined
  const { content, encoding } = found
  const isEncoded = typeof content === 'string' && encoding !== 'utf8'
  return (isEncoded ? Buffer.from(content, encoding) : content).toString()
}

function attachmentOf(part: unknown): MailAttachment {
  const found = inMemory(part)
  const path = textOf(ownValue(part, 'path') ?? ownValue(part, 'href'))
  const nameInPath = path.startsWith('data:') ? '' : path.split('?', 1)[0]?.split(/[\\/]/).at(-1)
  return {
    filename: textOf(ownValue(part, 'filename')) || nameInPath || null,
    contentType: textOf(ownValue(part, 'contentType')) || null,
    size: found && Buffer.byteLength(found.content, found.encoding),
  }
}

/** Reads the options of `sendMail`, as nodemailer has merged them with the transport's defaults. */
export function contentOf(options: unknown): Content {
  const field = (name: string): unknown => ownValue(options, name)
  const headers: MailHeaders = {
    from: addressesOf(field('from') ?? ownValue(field('envelope'), 'from')),
    to: addressesOf(field('to') ?? ownValue(field('envelope'), 'to')),
    subject: textOf(field('subject')),
  }
  for (const name of ['cc', 'bcc', 'replyTo'] as const) {
    if (field(name)) headers[name] = addressesOf(field(name))
  }
  const text = bodyOf(field('text'))
  const html = bodyOf(field('html'))
  return {
    headers,
    text,
    html,
    hasUnreadBody: Boolean(field('raw') || (field('text') && !text) || (field('html') && !html)),
    attachments: [field('attachments') || []].flat().slice(0, MAX_ATTACHMENTS).map(attachmentOf),
  }
}
