import type { DbData, DbFinding } from '../../../collectors/db/data.ts'
import {
  Button,
  Code,
  Finding,
  formatCount,
  formatMs,
  html,
  plural,
  Source,
  useState,
  type View,
} from '../../kit/index.ts'

const AT_FIRST = 3

function headline({ type, count, durationMs }: DbFinding): string {
  const times = `${formatCount(count)} times`
  if (type === 'n+1') return `N+1: same query ${times}`
  if (type === 'duplicate') return `${formatCount(count)} duplicate queries`
  if (type === 'failed') return count > 1 ? `Query failed ${times}` : 'Query failed'
  return `${count > 1 ? `${formatCount(count)} slow queries` : 'Slow query'}, ${formatMs(durationMs)}`
}

const ADVICE: Partial<Record<DbFinding['type'], string>> = {
  'n+1': 'One query with a join or an IN list could do the same.',
  duplicate: 'Keep the first result, and use it again.',
}

interface FindingsProps {
  data: DbData
  /** The position of the finding whose statements alone are listed. */
  chosen: number | undefined
  onChoose: (position: number | undefined) => void
}

export function Findings({ data, chosen, onChoose }: FindingsProps): View {
  const [all, setAll] = useState(false)
  const { findings, omittedFindings } = data
  const hidden = all || findings.length <= AT_FIRST + 1 ? 0 : findings.length - AT_FIRST
  const draw = (finding: DbFinding, at: number): View => {
    const { type, site, callers = [], sql, error, queries, durationMs } = finding
    const advice = ADVICE[type]
    const show = html`<${Button} aria-pressed=${chosen === at} onClick=${() => onChoose(chosen === at ? undefined : at)}>Show<//>`
    return html`<${Finding} status=${type === 'failed' ? 'error' : 'warn'} actions=${queries.length > 0 && show}
      title=${html`${headline(finding)}${site && html`, from <${Source} site=${site} />`}${callers.map((caller) => html`, called from <${Source} site=${caller} />`)}`}>
      <${Code} code=${sql} language="sql" inline clamp />
      ${error ?? (advice && `${formatMs(durationMs)} in all. ${advice}`)}
    <//>`
  }
  return (
    findings.length > 0 &&
    html`<div class="stack">
      ${findings.slice(0, findings.length - hidden).map(draw)}
      ${hidden > 0 && html`<div><${Button} kind="quiet" icon="plus" onClick=${() => setAll(true)}>${plural(hidden + omittedFindings, 'more finding')}<//></div>`}
      ${all && omittedFindings > 0 && html`<p class="none">${plural(omittedFindings, 'smaller finding')} left out.</p>`}
    </div>`
  )
}
