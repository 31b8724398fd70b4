import type { MailData } from '../../../collectors/mail/index.ts'
import {
  Badge,
  Empty,
  Finding,
  formatCount,
  formatMs,
  html,
  type PanelProps,
  plural,
  Source,
  type Status,
  Table,
  Tree,
  type View,
} from '../../kit/index.ts'
import { type Message, MessageDetails } from './message.ts'

export { default as css } from './mail.css'

function outcomeOf({ error, rejected, durationMs }: Message): [string, Status?] {
  if (error) return ['failed', 'error']
  if (rejected) return ['partly refused', 'warn']
  return durationMs === null ? ['pending'] : ['sent', 'ok']
}

const problemOf = ({ error, rejected }: Message): Status | undefined =>
  error ? 'error' : rejected ? 'warn' : undefined

function Headline({ messages, count, failed }: PanelProps<MailData>['data']): View {
  if (failed > 1) {
    return html`<${Finding} status="error" title="${formatCount(failed)} of ${plural(count, 'mail')} failed" />`
  }
  const worst = messages.find((it) => it.error) ?? messages.find(problemOf)
  const message = worst ?? (count === 1 && messages[0])
  if (!message)
    return html`<${Finding} title="nodemailer was asked to send ${plural(count, 'mail')}" />`
  const { subject, error, site } = message
  const title = html`${subject ? `"${subject}"` : 'A mail'}: ${outcomeOf(message)[0]}${site && html`, from <${Source} site=${site} />`}`
  return html`<${Finding} status=${problemOf(message)} title=${title}>${error}<//>`
}

const COLUMNS = [
  {
    label: 'Status',
    sort: (it: Message) => outcomeOf(it)[0],
    cell: (it: Message) => html`<${Badge} status=${outcomeOf(it)[1]}>${outcomeOf(it)[0]}<//>`,
  },
  {
    label: 'Message',
    grow: true,
    sort: (it: Message) => it.subject,
    cell: (it: Message) =>
      html`<div>${it.subject || 'No subject'}</div><small>${[it.to, it.error ?? (it.rejected && `refused for ${it.rejected}`)].filter(Boolean).join(': ')}</small>`,
  },
  {
    label: 'Sent from',
    optional: true,
    cell: (it: Message) => html`<${Source} site=${it.site} />`,
  },
  {
    label: 'Time',
    align: 'end',
    sort: (it: Message) => it.durationMs ?? 0,
    cell: (it: Message) => (it.durationMs === null ? '–' : formatMs(it.durationMs)),
  },
]

const details = (message: Message): View => html`<${MessageDetails} message=${message} />`

export default function MailPanel({ data }: PanelProps<MailData>): View {
  // The app's own collector of this name stored it.
  if (!Array.isArray(data?.messages) || typeof data.omitted !== 'number') {
    return html`<${Tree} value=${data} />`
  }
  const { messages, count, omitted } = data
  const [first] = messages
  if (!first) {
    return html`<${Empty} icon="mail" title="No mail">
      What this request sends with nodemailer's <code>sendMail</code> shows here. Mail sent through a provider's HTTP API is among the outgoing calls.
    <//>`
  }
  return html`
    <${Headline} ...${data} />
    ${count === 1 ? details(first) : html`<${Table} label="Mail" rows=${messages} columns=${COLUMNS} expand=${details} status=${problemOf} />`}
    ${omitted > 0 && html`<p class="none">${plural(omitted, 'more mail was', 'more mails were')} counted but not recorded.</p>`}`
}
