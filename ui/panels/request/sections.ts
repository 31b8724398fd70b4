import { curlCaveat, curlCommand } from '../../../src/report/curl.ts'
import { type Exchange, pairsOf } from '../../../src/report/exchange.ts'
import {
  Badge,
  BodySection,
  Code,
  type Column,
  html,
  KeyValue,
  Section,
  Source,
  splitOmitted,
  Table,
  Tree,
  type View,
} from '../../kit/index.ts'

type Step = Exchange['chain'][number]

const CHAIN: Column<Step>[] = [
  {
    label: 'Name',
    cell: ({ name, ran }) => html`<span class="mono ${ran ? '' : 'dim'}">${name}</span>`,
  },
  { label: 'Source', cell: ({ site }) => html`<${Source} site=${site} />` },
  { label: 'Kind', optional: true, cell: ({ kind }) => html`<span class="dim">${kind}</span>` },
  {
    label: 'Mounted on',
    grow: true,
    cell: ({ method, path }) => html`<span class="mono">${method} ${path}</span>`,
  },
  {
    label: 'Ran',
    cell: ({ ran }) =>
      html`<${Badge} status=${ran ? 'ok' : undefined}>${ran ? 'ran' : 'not reached'}<//>`,
  },
]

const countOf = (values: object): number => Object.keys(values).length

function pairs(title: string, values: object): View {
  return (
    countOf(values) > 0 &&
    html`<${Section} title=${title} count=${countOf(values)}><${KeyValue} values=${values} /><//>`
  )
}

function Body({ body }: { body: Exchange['body'] }): View {
  const absence = 'It is binary or compressed, or the app did not read it, so there is no preview.'
  return body?.size ? html`<${BodySection} title="Body" body=${body} absence=${absence} />` : null
}

export const PARTS: Record<string, (data: Exchange) => View> = {
  Request: (data) => [
    pairs('Route parameters', data.params),
    pairs('Query', data.query),
    html`<${Body} body=${data.body} />`,
    pairs('Headers', data.headers),
    pairs('Cookies', data.cookies),
  ],
  Response: ({ response }) => [
    html`<${Section} title="Headers">
      <${KeyValue} rows=${pairsOf(response.headers).map(([name, value]) => [name, html`<span class="value">${value}</span>`])} />
    <//>`,
    html`<${Body} body=${response.body} />`,
  ],
  Routing: (data) => [
    html`<${KeyValue} rows=${[
      ['Route', html`<span class="value">${data.route ?? 'none matched'}</span>`],
      data.routeName && ['Route name', html`<span class="value">${data.routeName}</span>`],
      data.controller && ['Controller', html`<span class="value">${data.controller}</span>`],
      data.action && ['Action', html`<span class="value">${data.action}</span>`],
    ]} />`,
    html`<${Section} title="Middleware and handlers"><${Table} label="Middleware and handlers" rows=${splitOmitted(data.chain)[0]} columns=${CHAIN} /><//>`,
  ],
  Variables: ({ variables, views = [] }) => [
    html`<${Section} title="Context variables">
      ${countOf(variables) > 0 ? html`<${Tree} value=${variables} />` : html`<p class="none">What the app stores with <code>c.set()</code> appears here.</p>`}
    <//>`,
    views.map(
      (view) => html`<${Section} title="View ${view.name}"><${Tree} value=${view.variables} /><//>`,
    ),
  ],
  cURL: (data) => [
    html`<${Code} code=${curlCommand(data)} language="shell" />`,
    curlCaveat(data) && html`<p class="dim">${curlCaveat(data)}</p>`,
  ],
}
