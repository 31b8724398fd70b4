import {
  type Collector,
  defineCollector,
  type Entry,
  type Snapshot,
} from '../../src/authoring/index.ts'
import { constant, type NoOptions, warnAboutOptions } from '../../src/authoring/internal.ts'
import type { MailData } from './data.ts'
import { mailFindings } from './findings.ts'
import { mailLogs } from './mail-log.ts'
import { hookNodemailer } from './nodemailer.ts'

export type { MailData, MailMessage } from './data.ts'
export type MailCollectorOptions = NoOptions

const noMail = constant<MailData>({ count: 0, failed: 0, omitted: 0, messages: [] })

function entry({ count, failed, messages }: Snapshot<MailData>): Entry | null {
  const [first] = messages
  if (!first) return null
  const details: Entry['details'] =
    count === 1 ? { To: first.to, Subject: first.subject } : { Messages: count }
  if (failed > 0) details.Failed = failed
  const status = failed > 0 ? 'error' : messages.some(({ rejected }) => rejected) ? 'warn' : 'ok'
  return { label: 'Mail', value: count, icon: 'mail', status, details }
}

/**
 * What nodemailer was asked to send, and how that ended.
 * @example lantern({ collectors: { mail: mailCollector() } })
 */
export function mailCollector(
  options: MailCollectorOptions = {},
): Collector<MailData, undefined, 'http' | 'job' | 'cli'> {
  warnAboutOptions('mailCollector', options)
  return defineCollector({
    name: 'mail',
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: hookNodemailer,
    collect: (_c, _state, scope) => mailLogs.peek(scope)?.data() ?? noMail(scope),
    findings: mailFindings,
    entry,
  })
}
