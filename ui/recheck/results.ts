// What the bar shows beside the switch: the worst difference, and a card with all of them.
import { plural } from '../../src/report/format.ts'
import { onWindow, state, update } from '../client/index.ts'
import { cacheProfile } from '../client/profile-cache.ts'
import { changeText } from '../compare/change-text.ts'
import { root } from '../host/elements.ts'
import { formatTimestamp } from '../kit/format-timestamp.ts'
import { html, type View } from '../kit/html.ts'
import { Icon } from '../kit/icon.ts'
import { adoptStyles } from '../kit/styles.ts'
import { keyOf, MAX_CHECKS } from './baselines.ts'
import { type Check, dismiss, isRegression, keptProfile, tab } from './checks.ts'
import css from './recheck.css'
import { isRunning, isServerDown, recheckNow } from './watch.ts'

const CHANGED_ICON = 'M2 3h4v10H2zM10 7h4v6h-4z'
const SKIPPED_ICON = 'M8 2a6 6 0 1 0 .01 0M5.5 8h5'

let isOpen = false

function setOpen(open: boolean): void {
  isOpen = open
  update()
}

const focusSummary = (): void => root.querySelector<HTMLElement>('[data-recheck]')?.focus()

function closeOnEscape(event: KeyboardEvent): void {
  if (event.key !== 'Escape' || !isOpen) return
  event.preventDefault()
  focusSummary()
  setOpen(false)
}

function closeIfOutside(event: Event): void {
  const results = root.querySelector('.recheck-results')
  if (isOpen && results && !event.composedPath().includes(results)) setOpen(false)
}

adoptStyles(root, css)
onWindow('pointerdown', closeIfOutside, true)
root.addEventListener('focusin', closeIfOutside)

function openComparison({ outcome }: Check): void {
  if (!outcome) return
  const { before, after } = outcome
  // The server may no longer have them.
  for (const profile of [before, after].flatMap((id) => keptProfile(id) ?? []))
    cacheProfile(profile)
  isOpen = false
  update({ selection: after ? { id: after, against: before } : { id: before } })
}

const rank = (check: Check): number =>
  Number(isRegression(check)) +
  Number(check.outcome?.changes.some(({ kind, worse }) => worse && kind === 'status'))

function difference(check: Check, className: string): View {
  const isWorse = isRegression(check)
  return html`<button class="${className} ${isWorse ? 'error' : 'info'}" title="Open the comparison" onClick=${() => openComparison(check)}>
    <${Icon} name=${isWorse ? 'warn' : CHANGED_ICON} />
    <span class="what"><span class="unseen">${isWorse ? 'Worse' : 'Changed'}: </span><b>${check.name}</b>: ${changeText(check.outcome?.changes ?? [])}</span>
  </button>`
}

function differenceRow(check: Check): View {
  function onClick(): void {
    focusSummary()
    dismiss(check)
  }
  return html`<li key=${check.key}>
    ${difference(check, 'recheck-row')}
    <button class="recheck-action" aria-label="Dismiss ${check.name}" title="It is meant: compare with this from now on" onClick=${onClick}>Dismiss</button>
  </li>`
}

function skippedRow({ key, name, outcome }: Check): View {
  return html`<li key=${key}><p class="recheck-row">
    <${Icon} name=${SKIPPED_ICON} /><span class="what"><b>${name}</b> was not rechecked: ${outcome?.skipped}.</span>
  </p></li>`
}

/** The bar still shows a call of this page as failed, though its recheck has since gone well. */
function isPageOutdated(): boolean {
  const call = state.view?.worst
  const check = call && tab.checks.find(({ key }) => key === keyOf(call))
  const rerun = state.summaries.find(({ id }) => id === check?.outcome?.after)
  if (!call || !rerun || rerun.startedAt <= call.startedAt) return false
  return rerun.level === 'ok' || (call.status >= 400 && rerun.status < 400)
}

function headline(changed: number): string {
  const { checks, checkedAt } = tab
  if (isServerDown()) return 'The server does not answer. See its terminal'
  if (checks.length === 0) return 'This page has made no GET request yet'
  if (!checkedAt) return `Edit your app: ${plural(checks.length, 'request')} will be sent again`
  const sent = checks.filter(({ outcome }) => outcome && !outcome.skipped).length
  if (sent === 0) return 'Nothing could be rechecked'
  return `Rechecked ${plural(sent, 'request')}: ${changed ? `${changed} changed` : 'no change'}`
}

function card(changed: Check[], skipped: Check[]): View {
  const { omitted, checkedAt } = tab
  const notes = [
    checkedAt > 0 && `At ${formatTimestamp(checkedAt)}.`,
    'Only GET and HEAD are sent.',
    omitted > 0 && `${omitted} more left out: the limit is ${MAX_CHECKS}.`,
  ]
  return html`<div class="card" role="group" aria-label="What the last edit changed">
    <b>${headline(changed.length)}</b>
    <ul>${changed.map(differenceRow)}${skipped.map(skippedRow)}</ul>
    <div class="recheck-foot">
      <small>${notes.filter(Boolean).join(' ')}</small>
      <button class="recheck-action" onClick=${recheckNow}>Recheck now</button>
    </div>
  </div>`
}

/** The button's state, its icon and its words. */
function summaryOf(changed: Check[], skipped: Check[]): [string, string, string] {
  if (isRunning) return ['running', 'time', 'Checking…']
  if (isServerDown()) return ['down', 'warn', 'No server']
  const unchecked = skipped.length + tab.omitted
  if (changed.length > 1) return ['changed', 'logs', `+${changed.length - 1} more`]
  if (changed.length > 0) return ['changed', 'logs', unchecked ? `${unchecked} skipped` : '']
  if (!tab.checkedAt) return ['waiting', 'logs', `${tab.checks.length}`]
  if (isPageOutdated()) return ['fixed', 'ok', 'Fixed: reload the page']
  return unchecked ? ['skipped', SKIPPED_ICON, `${unchecked} skipped`] : ['same', 'ok', '']
}

export function results(): View {
  const changed = tab.checks
    .filter(({ outcome }) => outcome?.changes.length)
    .sort((a, b) => rank(b) - rank(a))
  const skipped = tab.checks.filter(({ outcome }) => outcome?.skipped)
  const [status, icon, words] = summaryOf(changed, skipped)
  const said = headline(changed.length)
  return html`<div class="recheck-results" onKeyDown=${closeOnEscape}>
    ${changed[0] ? difference(changed[0], 'item') : null}
    <button class="item" data-recheck=${status} title=${said} aria-expanded=${isOpen} onClick=${() => setOpen(!isOpen)}>
      <${Icon} name=${icon} /><span class="unseen">Recheck results </span>${words && html`<small>${words}</small>`}
    </button>
    <span class="unseen" role="status">${tab.checkedAt > 0 && !isRunning && said}</span>
    ${isOpen && card(changed, skipped)}
  </div>`
}
