import type { CallSite, Captured } from '../../src/authoring/index.ts'

export interface MailAttachment {
  filename: string | null
  contentType: string | null
  /** In bytes. `null` for a stream, a file or a URL, which only nodemailer reads. */
  size: number | null
}

/** Addresses are as a header has them, with commas between. */
export interface MailHeaders {
  from: string
  to: string
  cc?: string
  bcc?: string
  replyTo?: string
  subject: string
}

export interface MailMessage extends MailHeaders {
  text?: Captured<string>
  html?: Captured<string>
  /** Why a body that the message has is not shown. */
  note?: string
  attachments: MailAttachment[]
  /** The transport's name, such as `SMTP`. */
  transport: string
  startMs: number
  /** `null` until nodemailer has answered. */
  durationMs: number | null
  error?: string
  /** The recipients that the server refused, while it took the message for others. */
  rejected?: string
  site?: CallSite
}

export interface MailData {
  count: number
  failed: number
  /** How many messages were counted but not recorded. */
  omitted: number
  messages: MailMessage[]
}
