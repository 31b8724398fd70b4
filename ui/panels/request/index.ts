import type { RequestData } from '../../../collectors/request/index.ts'
import { curlCommand } from '../../../src/report/curl.ts'
import type { Exchange } from '../../../src/report/exchange.ts'
import { verdictOf } from '../../../src/report/request-verdict.ts'
import { OVERVIEW } from '../../client/selection.ts'
import {
  bytes,
  Copy,
  Finding,
  html,
  Metrics,
  ms,
  type PanelProps,
  Segmented,
  useState,
  type View,
} from '../../kit/index.ts'
import { PARTS } from './sections.ts'

function headline({ method, url, status, route, controller, action, response }: Exchange): string {
  const path = url.replace(/^\w+:\/\/[^/]*/, '').split('?')[0]
  const handler = controller ? `${controller}${action ? `.${action}` : ''}` : `${method} ${route}`
  if (status === 404 && !route) return `No route matches ${method} ${path}`
  if (status >= 300 && status < 400 && response.headers.location)
    return `Redirects to ${response.headers.location}`
  if (!route) return `Answered with ${status}, by no route`
  return `${handler} ${status >= 500 ? 'failed' : 'answered'} with ${status}`
}

/**
 * The chosen section stays open from one request to the next, to read through a list of responses.
 */
let lastPart = 'Request'

export default function RequestPanel({ data, profile, open }: PanelProps<RequestData>): View {
  const [part, setPart] = useState(lastPart)
  lastPart = part
  const { status, body, response, routeName, views } = data
  const level = status >= 500 ? 'error' : status >= 400 ? 'warn' : status >= 300 ? 'info' : 'ok'
  // A good status is not the whole story, so it is green only if nothing else was found.
  const verdict = verdictOf(profile)
  const isMisleading = status < 400 && verdict.findings.length > 0
  const title = isMisleading ? `${headline(data)}, but has ${verdict.summary}` : headline(data)
  const hasErrors = Number(profile.facts.errors) > 0 && 'errors' in profile.collectors
  const notes = [
    routeName && `Route ${routeName}`,
    views?.length && `Views ${views.map(({ name }) => name).join(', ')}`,
  ]
    .filter(Boolean)
    .join(' · ')
  return html`
    <${Finding} status=${isMisleading ? verdict.level : level} title=${title} actions=${html`
      ${isMisleading && html`<button type="button" class="button" onClick=${() => open({ panel: OVERVIEW })}>Show the findings</button>`}
      ${hasErrors && html`<button type="button" class="button" onClick=${() => open({ panel: 'errors' })}>Show the error</button>`}
      <${Copy} text=${() => curlCommand(data)}>Copy as cURL<//>`}>${notes}<//>
    <${Metrics} items=${[
      { label: 'Status', value: status, status: level },
      { label: 'Time', ...ms(profile.durationMs) },
      body?.size && { label: 'Request body', ...bytes(body.size) },
      {
        label: 'Response body',
        ...bytes(response.body?.size ?? 0),
        hint: response.body?.contentType?.split(';')[0],
      },
    ].filter(Boolean)} />
    <div><${Segmented} label="Part" value=${part} onChange=${setPart} options=${Object.keys(PARTS).map((label) => ({ label, value: label }))} /></div>
    ${PARTS[part]?.(data)}`
}
