import type { MailMessage } from '../../../collectors/mail/index.ts'
import type { Snapshot } from '../../../src/snapshot/types.ts'
import {
  Code,
  formatBytes,
  formatMs,
  html,
  KeyValue,
  Section,
  Segmented,
  Source,
  useState,
  type View,
} from '../../kit/index.ts'
import { drawInFrame, SANDBOX } from './sandbox.ts'

export type Message = Snapshot<MailMessage>

function Preview({ source }: { source: string }): View {
  const [failed, setFailed] = useState(false)
  function draw({ currentTarget }: Event): void {
    try {
      drawInFrame(currentTarget as HTMLIFrameElement, source)
    } catch {
      setFailed(true)
    }
  }
  if (failed) {
    return html`<p class="none">This HTML cannot be previewed here. If the page restricts Trusted Types, use the full-page profiler.</p>`
  }
  return html`<iframe class="mail-preview box" title="Preview of the mail" sandbox=${SANDBOX} onLoad=${draw} />
    <p class="dim">Scripts, links, and remote or attached images are off. Hover over a link for its address.</p>`
}

function Body({ message }: { message: Message }): View {
  const [chosen, setChosen] = useState<string>()
  const views = Object.entries({
    Preview: message.html && html`<${Preview} key=${message.html} source=${message.html} />`,
    HTML: message.html && html`<${Code} code=${message.html} language="html" />`,
    Text: message.text && html`<${Code} code=${message.text} />`,
  }).filter(([, view]) => view)
  const [shown, view] = views.find(([name]) => name === chosen) ?? views[0] ?? []
  const options = views.map(([name]) => ({ value: name, label: name }))
  return html`<${Section} title="Body"
    actions=${views.length > 1 && html`<${Segmented} label="Form of the body" options=${options} value=${shown} onChange=${setChosen} />`}>
    ${view}
    ${(message.note || !view) && html`<p class="none">${message.note ?? 'The message has no body.'}</p>`}
  <//>`
}

function attachmentLine({ filename, contentType, size }: Message['attachments'][number]): View {
  const facts = [contentType, size === null ? 'size unknown' : formatBytes(size)].filter(Boolean)
  return html`<div>${filename ?? 'Unnamed'} <span class="dim">${facts.join(', ')}</span></div>`
}

export function MessageDetails({ message }: { message: Message }): View {
  const { from, to, cc, bcc, replyTo, subject, attachments, error, rejected, site } = message
  const { transport, durationMs } = message
  const rows = [
    ['From', from || '–'],
    ['To', to || '–'],
    cc && ['Cc', cc],
    bcc && ['Bcc', bcc],
    replyTo && ['Reply to', replyTo],
    ['Subject', subject || '–'],
    attachments.length > 0 && ['Attachments', html`<div>${attachments.map(attachmentLine)}</div>`],
    error && ['Error', error],
    rejected && ['Refused for', rejected],
    ['Transport', `${transport}, ${durationMs === null ? 'no answer yet' : formatMs(durationMs)}`],
    site && ['Sent from', html`<${Source} site=${site} />`],
  ]
  return html`<div class="columns">
    <${Section} title="Message"><${KeyValue} rows=${rows} /><//>
    <${Body} message=${message} />
  </div>`
}
