import type { HttpCall } from '../../../collectors/http/index.ts'
import type { Snapshot } from '../../../src/snapshot/types.ts'
import { formatMs, html, KeyValue, Section, Source, Value, type View } from '../../kit/index.ts'

export function callDetails(call: Snapshot<HttpCall>): View {
  const { url, error, site, pending, headersMs, requestHeaders, responseHeaders } = call
  const facts = [
    ['URL', html`<${Value} value=${url} />`],
    error && ['Error', error],
    ['Through', call.client === 'http' ? 'node:http' : 'fetch'],
    site && ['From', html`<${Source} site=${site} full />`],
    ['Began after', formatMs(call.startMs)],
    headersMs !== null && ['To headers', formatMs(headersMs)],
    [
      'To the end',
      pending ? 'Not ended: it still runs, or its body was never read' : formatMs(call.durationMs),
    ],
  ]
  return html`<${KeyValue} rows=${facts} />
    <div class="columns">
      <${Section} title="Request headers"><${KeyValue} values=${requestHeaders ?? {}} /><//>
      <${Section} title="Response headers"><${KeyValue} values=${responseHeaders ?? {}} /><//>
    </div>`
}
