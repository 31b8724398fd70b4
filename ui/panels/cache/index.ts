import type { CacheCommand, CacheData } from '../../../collectors/cache/data.ts'
import {
  bytes,
  Empty,
  Finding,
  formatCount,
  html,
  Metrics,
  ms,
  type PanelProps,
  plural,
  Search,
  Section,
  Segmented,
  Source,
  useMemo,
  useState,
  type View,
} from '../../kit/index.ts'
import { Commands } from './commands.ts'

const FILTERS: Record<string, (command: CacheCommand) => boolean> = {
  All: () => true,
  Hits: ({ hit, hits }) => Boolean(hit || hits),
  Misses: ({ hit }) => hit === false,
  Errors: ({ error }) => error !== undefined,
}

export default function CachePanel({ data, profile }: PanelProps<CacheData>): View {
  const { count, hits, misses, failed, omitted, commands, unread = [] } = data
  const [filter, setFilter] = useState('All')
  const [search, setSearch] = useState('')
  const shown = useMemo(() => {
    const wanted = search.toLowerCase()
    return commands.filter(
      (it) => FILTERS[filter]?.(it) && `${it.command} ${it.key}`.toLowerCase().includes(wanted),
    )
  }, [commands, filter, search])
  const notices = unread.map(
    ({ library, message }) =>
      html`<${Finding} status="warn" title=${`Not listed: ${library}`}>${message}<//>`,
  )
  if (count === 0) {
    return html`${notices}<${Empty} icon="cache" title="No cache commands were seen">
      Commands sent through ioredis, node-redis, Bun's Redis client or Workers KV show here with no set-up.
    <//>`
  }
  const findings = (profile.findings ?? [])
    .filter(({ collector }) => collector === 'cache')
    .map(({ level, title, detail = '', site }, at) => {
      const callers = (data.findings[at]?.callers ?? []).map(
        (caller) => html`, called from <${Source} site=${caller} />`,
      )
      const [command, ...advice] = detail.split('\n')
      return html`<${Finding} status=${level} title=${html`${title}${site && html`, from <${Source} site=${site} />`}${callers}`}>
        <code class="clamp">${command}</code>${advice.join(' ')}
      <//>`
    })
  const options = Object.entries(FILTERS)
    .filter(([, test]) => commands.some(test))
    .map(([label]) => ({ value: label, label }))
  const actions = html`${options.length > 1 && html`<${Segmented} label="Result" options=${options} value=${filter} onChange=${setFilter} />`}
    <${Search} label="Search keys" value=${search} onInput=${setSearch} />`
  const lookups = hits + misses
  return html`
    ${notices}${findings.length > 0 && html`<div class="stack">${findings}</div>`}
    <${Metrics} items=${[
      { label: 'Commands', value: count },
      { label: 'Time', ...ms(data.durationMs) },
      lookups > 0 && {
        label: 'Hits',
        value: hits,
        hint: `${Math.floor((hits * 100) / lookups)}% of ${formatCount(lookups)}`,
      },
      lookups > 0 && { label: 'Misses', value: misses },
      data.bytesRead > 0 && { label: 'Read', ...bytes(data.bytesRead) },
      data.bytesWritten > 0 && { label: 'Written', ...bytes(data.bytesWritten) },
      failed > 0 && { label: 'Failed', value: failed, status: 'error' },
    ]} />
    <${Section} title="Commands" count=${shown.length} actions=${actions}>
      <${Commands} shown=${shown} all=${commands} />
      ${omitted > 0 && html`<p class="none">${plural(omitted, 'more command counts', 'more commands count')} in the totals, but not in this list.</p>`}
    <//>`
}
