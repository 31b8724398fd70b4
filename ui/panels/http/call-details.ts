import type { HttpCall } from '../../../collectors/http/index.ts'
import { curlCaveat, curlCommand, requestOfCall } from '../../../src/report/curl.ts'
import type { Snapshot } from '../../../src/snapshot/types.ts'
import {
  BodySection,
  Copy,
  formatMs,
  html,
  KeyValue,
  Section,
  Source,
  Value,
  type View,
} from '../../kit/index.ts'

const ABSENCES = {
  'Request body': {
    unread: 'It was not sent.',
    unfinished: 'It is binary, or was not sent to its end, so there is no preview.',
    unseen: 'Lantern cannot see it: it was a stream, or was inside a Request.',
  },
  'Response body': {
    unread: 'The app has not read it, or handed it to the runtime unread.',
    unfinished: 'It is binary, or stopped before any of it was seen, so there is no preview.',
    unseen: 'Lantern cannot see it: this response is not one that fetch made.',
  },
}

function bodyView(title: keyof typeof ABSENCES, body: Snapshot<HttpCall>['requestBody']): View {
  if (!body) return null
  const absence = body.gap
    ? ABSENCES[title][body.gap]
    : 'It is binary, or could not be decoded, so there is no preview.'
  return html`<${BodySection} title=${title} body=${body} absence=${absence} />`
}

function timeToEnd({ pending, untilHeaders, durationMs }: Snapshot<HttpCall>): string {
  if (pending) return 'Not ended: it still runs, or its body was never read'
  return untilHeaders ? 'Not seen: the call is timed to its headers' : formatMs(durationMs)
}

export function callDetails(call: Snapshot<HttpCall>): View {
  const { url, error, site, headersMs, requestHeaders, responseHeaders } = call
  const request = requestOfCall(call)
  const facts = [
    ['URL', html`<${Value} value=${url} />`],
    error && ['Error', error],
    ['Through', call.client === 'http' ? 'node:http' : 'fetch'],
    site && ['From', html`<${Source} site=${site} full />`],
    ['Began after', formatMs(call.startMs)],
    headersMs !== null && ['To headers', formatMs(headersMs)],
    ['To the end', timeToEnd(call)],
    call.requestBody === undefined && ['Bodies', 'Not recorded'],
  ]
  return html`<${KeyValue} rows=${facts} />
    <div class="row">
      <${Copy} text=${() => curlCommand(request)}>Copy as cURL<//>
      <small>${curlCaveat(request)}</small>
    </div>
    ${bodyView('Request body', call.requestBody)}
    ${bodyView('Response body', call.responseBody)}
    <div class="columns">
      <${Section} title="Request headers"><${KeyValue} values=${requestHeaders ?? {}} /><//>
      <${Section} title="Response headers"><${KeyValue} values=${responseHeaders ?? {}} /><//>
    </div>`
}
