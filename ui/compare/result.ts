import type { Profile } from '../../src/profiler/profile.ts'
import { changesBetween, isWorse } from '../../src/report/changes/index.ts'
import { compareProfiles, type Figure, verdictOn } from '../../src/report/comparison.ts'
import { routeOf } from '../../src/report/request-filter.ts'
import { leadingRegression, overallVerdict } from '../../src/report/verdict.ts'
import { Badge, html, Icon, percent, useMemo, type View } from '../kit/index.ts'
import { changeText } from './change-text.ts'
import { Counts, ResponseDiff } from './compare-details.ts'

function FigureCard({ figure }: { figure: Figure }): View {
  const { label, before, after, format } = figure
  const most = Math.max(before, after)
  const change = before > 0 && after >= 0 && Math.round((after / before - 1) * 100)
  return html`<div class="figure ${verdictOn(figure) ?? ''}">
    <dt>${label}${!!change && html`<span class="badge ${verdictOn(figure) ?? ''}">${change > 0 ? '+' : '−'}${Math.abs(change)}%</span>`}</dt>
    <dd><span class="dim">${format(before)} → </span><b>${format(after)}</b></dd>
    <dd class="pair"><i style=${{ width: percent(before, most) }} /><i style=${{ width: percent(after, most) }} /></dd>
  </div>`
}

export function Result({ before, after }: { before: Profile; after: Profile }): View {
  const { headline, figures, statements, calls, response } = useMemo(
    () => compareProfiles(before, after),
    [before, after],
  )
  // Different endpoints would differ in everything.
  const changes = useMemo(
    () => (routeOf(before) === routeOf(after) ? changesBetween(before, after) : []),
    [before, after],
  )
  const lead = leadingRegression(changes, figures)
  // The headline and the figures have the rest.
  const others = changes.filter((it) => it !== lead && ['finding', 'response'].includes(it.kind))
  const title = lead
    ? changeText([lead])
    : headline.split(/(?<=, )/).map((part) => html`<span>${part}</span>`)
  const { tone, isMixed } = isWorse(changes)
    ? { tone: 'warn', isMixed: false }
    : overallVerdict(before, after, figures)
  const note =
    Boolean(after.facts.nPlusOne) &&
    html`<${Badge} status="warn">${before.facts.nPlusOne ? 'N+1 remains' : 'new N+1'}<//>`
  return html`<div class="finding verdict ${tone}"><${Icon} name=${tone} /><strong data-headline>${title}</strong>${note}</div>
    ${others.length > 0 && html`<p data-changes><span class="dim">${lead ? 'Also' : 'What changed'}: </span>${changeText(others)}</p>`}
    ${isMixed && html`<p class="dim">It did less, but took longer. Code runs cold after a restart, so replay again for a fair time.</p>`}
    <dl class="figures">${figures.map((figure) => html`<${FigureCard} figure=${figure} />`)}</dl>
    <${Counts} title="Statements" changes=${statements} language="sql" />
    <${Counts} title="Service calls" changes=${calls} />
    ${response && html`<${ResponseDiff} changes=${response} />`}`
}
