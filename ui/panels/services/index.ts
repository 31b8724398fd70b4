import {
  Empty,
  Finding,
  formatCount,
  formatMs,
  html,
  Metrics,
  ms,
  plural,
  Search,
  Section,
  Segmented,
  Source,
  splitOmitted,
  useEffect,
  useState,
  type View,
} from '../../kit/index.ts'
import { Calls } from './calls.ts'
import { type Call, nameOf, type Props } from './rows.ts'
import { Registered, Totals } from './tables.ts'

export { default as css } from './services.css'

const from = (site: Call['site']): View => site && html`, from <${Source} site=${site} />`

function Headline({ data, calls }: { data: Props['data']; calls: Call[] }): View {
  // An error passes up through the callers, and the deepest is where it began.
  const deepest = (a: Call, b: Call): Call => (b.parentId === a.id && b.error === a.error ? b : a)
  const failures = calls.filter((call) => call.error !== null)
  const failed = failures.length > 0 && failures.reduce(deepest)
  const [repeat] = data.repeats
  const slowest = calls.reduce((a, b) => (b.ownMs > a.ownMs ? b : a))
  return html`
    ${failed && html`<${Finding} status="error" title=${html`${nameOf(failed)} failed${from(failed.site)}`}>${failed.error}<//>`}
    ${
      repeat &&
      html`<${Finding} status="warn" title=${html`${nameOf(repeat)} was called ${formatCount(repeat.count)} times with the same arguments${from(repeat.site)}`}>
        If its answer cannot change in between, call it once and pass the answer on.
      <//>`
    }
    ${!failed && !repeat && html`<${Finding} title=${html`${calls.length > 1 && 'Slowest: '}${nameOf(slowest)} took ${formatMs(slowest.ownMs)} of its own${from(slowest.site)}`} />`}`
}

function NoCalls({ action, imported }: Props): View {
  const [services, setServices] = useState<Props['data']['services']>([])
  useEffect(() => {
    if (!imported) action<typeof services>('registered').then(setServices, () => {})
  }, [])
  return html`<${Empty} icon="services" title="No service calls">
      Calls through a broker from <code>hono-lantern/broker</code> show here, with nothing to wire.
    <//>
    ${services.length > 0 && html`<${Section} title="Registered in the server now" count=${services.length}><${Registered} services=${services} /><//>`}`
}

export default function ServicesPanel(props: Props): View {
  const { data } = props
  const [view, setView] = useState('calls')
  const [search, setSearch] = useState('')
  const [calls] = splitOmitted(data.calls)
  const [operations] = splitOmitted(data.operations)
  if (calls.length === 0) return html`<${NoCalls} ...${props} />`
  const has = (text: string): boolean => text.toLowerCase().includes(search.trim().toLowerCase())
  const views = [
    { value: 'calls', label: 'Calls', count: data.count },
    { value: 'totals', label: 'Operations', count: operations.length },
    { value: 'registered', label: 'Registered', count: data.services.length },
  ]
  const missing = data.count - calls.length
  return html`
    <${Headline} data=${data} calls=${calls} />
    <${Metrics} items=${[
      { label: 'Calls', value: data.count },
      { label: 'Time', ...ms(data.durationMs) },
      { label: 'Repeated', value: data.repeated, status: data.repeated ? 'warn' : undefined },
      { label: 'Failed', value: data.failed, status: data.failed ? 'error' : undefined },
    ]} />
    <div class="row">
      <${Segmented} label="View" options=${views} value=${view} onChange=${setView} />
      <${Search} label="Search by name" value=${search} onInput=${setSearch} />
    </div>
    ${view === 'calls' && html`<${Calls} ...${props} calls=${calls} rows=${calls.filter((it) => has(nameOf(it)))} />`}
    ${view === 'totals' && html`<${Totals} rows=${operations.filter((it) => has(nameOf(it)))} />`}
    ${view === 'registered' && html`<${Registered} services=${data.services.filter((it) => has(it.name))} />`}
    ${view === 'calls' && missing > 0 && html`<p class="none">${plural(missing, 'more call is', 'more calls are')} in the totals, but not listed.</p>`}`
}
