import type { DbData } from '../../../collectors/db/data.ts'
import type { Snapshot } from '../../../src/snapshot/types.ts'
import {
  formatMs,
  html,
  KeyValue,
  plural,
  Section,
  Source,
  Value,
  type View,
} from '../../kit/index.ts'
import { type Call, lines, type Props } from './rows.ts'

const OUTCOMES = {
  answered: 'answered',
  threw: 'threw',
  missing: 'skipped: it has no such operation',
  context: 'skipped: not exposed in this context',
  declined: 'skipped: it passed the call on',
}

export function callDetails(call: Call, { profile, open }: Props): View {
  const statements = (profile.collectors.db as Snapshot<DbData> | undefined)?.queries
  const named = (args: Call['args']): [string, View][] =>
    args.map((value, at) => [
      call.params[at] ?? `Argument ${at + 1}`,
      html`<${Value} value=${value} depth=${1} />`,
    ])
  const outcome = [
    ...call.results.map((value) => ['Answer', html`<${Value} value=${value} depth=${1} />`]),
    call.error !== null && [call.errorType, call.error],
  ]
  const queries = call.queries.flatMap((id) => (statements?.[id]?.sql ? [statements[id]] : []))
  const dispatch = [
    ['Context', call.context],
    call.alias && ['Called as', call.alias],
    call.site && ['From', html`<${Source} site=${call.site} full />`],
    ['Time', `${formatMs(call.durationMs)}, of which ${formatMs(call.ownMs)} its own`],
    call.responders.length > 0 && [
      'Responders',
      html`<div>${lines(call.responders.map(({ id, outcome }) => html`<code>${id}</code> <span class="dim">${OUTCOMES[outcome]}</span>`))}</div>`,
    ],
    call.events.length > 0 && ['Events', html`<div class="mono">${lines(call.events)}</div>`],
    call.queryCount > 0 && [
      'Queries',
      html`<div>
          <button type="button" class="link" onClick=${() => open({ panel: 'db' })}>${plural(call.queryCount, 'query', 'queries')} in ${formatMs(call.queryMs)}</button>
          ${lines(queries.map(({ sql }) => html`<code class="clamp">${sql}</code>`))}
        </div>`,
    ],
  ]
  return html`<div class="columns">
    <div class="stack">
      <${Section} title="Arguments"><${KeyValue} rows=${named(call.args)} /><//>
      ${call.rewrittenArgs && html`<${Section} title="After the init listeners"><${KeyValue} rows=${named(call.rewrittenArgs)} /><//>`}
      <${Section} title="Outcome"><${KeyValue} empty="It has not finished." rows=${outcome} /><//>
    </div>
    <${Section} title="Dispatch"><${KeyValue} rows=${dispatch} /><//>
  </div>`
}
