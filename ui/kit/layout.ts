import { formatCount } from '../../src/report/format.ts'
import { html, type View } from './html.ts'
import { Icon } from './icon.ts'
import type { Status } from './panel.ts'

interface FindingProps {
  status?: Status | 'info'
  /** One sentence: what was found, and where. */
  title: View
  /** Buttons, at the right. */
  actions?: View
  /** What to do about it. */
  children?: View
}

/** What a panel leads with. */
export function Finding({ status = 'info', title, actions, children }: FindingProps): View {
  return html`<div class="finding ${status}">
    <${Icon} name=${status} />
    <div class="finding-text"><strong>${title}</strong>${children && html`<div>${children}</div>`}</div>
    ${actions && html`<div class="row">${actions}</div>`}
  </div>`
}

export interface MetricItem {
  label: string
  value: View
  unit?: string | undefined
  status?: Status | undefined
  /** A few words below the figure. */
  hint?: View
}

/** A row of large figures. Falsy items are left out. */
export function Metrics({ items }: { items: readonly (MetricItem | false | null)[] }): View {
  return html`<dl class="metrics">
    ${items.map(
      (item) =>
        item &&
        html`<div class=${item.status}>
          <dt>${item.label}</dt>
          <dd>${typeof item.value === 'number' && Number.isInteger(item.value) ? formatCount(item.value) : item.value}${item.unit && html` <small>${item.unit}</small>`}</dd>
          ${item.hint && html`<dd class="hint">${item.hint}</dd>`}
        </div>`,
    )}
  </dl>`
}

interface SectionProps {
  title?: View
  count?: number
  /** A search field, filters or buttons, at the right of the title. */
  actions?: View
  children?: View
}

export function Section({ title, count, actions, children }: SectionProps): View {
  return html`<div class="section">
    ${
      (title || actions) &&
      html`<div class="section-head">
        ${title && html`<h3>${title}${count !== undefined && html` <small>${formatCount(count)}</small>`}</h3>`}
        ${actions && html`<div class="row">${actions}</div>`}
      </div>`
    }
    ${children}
  </div>`
}

interface BadgeProps {
  status?: Status | 'info'
  title?: string
  children?: View
}

export function Badge({ status, title, children }: BadgeProps): View {
  return html`<span class="badge ${status ?? ''}" title=${title}>${children}</span>`
}

interface EmptyProps {
  icon?: string
  title: View
  /** How to fill the panel. */
  children?: View
}

export function Empty({ icon, title, children }: EmptyProps): View {
  return html`<div class="empty"><${Icon} name=${icon} /><strong>${title}</strong><div>${children}</div></div>`
}
