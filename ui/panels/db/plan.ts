import type { Explanation, PlanStep } from '../../../collectors/db/data.ts'
import { Badge, Finding, formatCount, html, plural, type View } from '../../kit/index.ts'

/** The steps below the one at `parent`, as a nested list. */
function branch(steps: PlanStep[], parent: number): View {
  const depth = (steps[parent]?.depth ?? -1) + 1
  const items: View[] = []
  for (let at = parent + 1; (steps[at]?.depth ?? -1) >= depth; at++) {
    const { label, fullScan, rows, cost, notes, depth: own } = steps[at] as PlanStep
    if (own > depth) continue
    items.push(html`<li>
      <div class="row">
        <code>${label}</code>
        ${fullScan && html`<${Badge} status="warn">full scan<//>`}
        <small>${[rows !== undefined && `about ${plural(rows, 'row')}`, cost && `cost ${formatCount(cost)}`].filter(Boolean).join(' · ')}</small>
      </div>
      ${notes.map((note) => html`<code class="dim">${note}</code>`)}
      ${branch(steps, at)}
    </li>`)
  }
  return items.length > 0 && html`<ul>${items}</ul>`
}

export function Plan({ explanation }: { explanation: Explanation }): View {
  if ('refused' in explanation) return html`<${Finding} title="No plan">${explanation.refused}<//>`
  return html`<div class="db-plan box" role="group" aria-label="Query plan">
    ${branch(explanation.plan, -1) || html`<span class="dim">It reads no table, so there is nothing to plan.</span>`}
  </div>`
}
