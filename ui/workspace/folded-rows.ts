import type { ProfileSummary } from '../../src/profiler/profile.ts'
import { groupBy } from '../../src/report/call-patterns.ts'
import { type Folded, foldedAs, foldedMessages } from '../../src/report/folding.ts'
import { state } from '../client/index.ts'
import { html, plural, useState, type View } from '../kit/index.ts'

/** The requests to list, less assets, preflights and polls, and the line that counts and shows those. */
export function useFolding(all: ProfileSummary[], isFiltered: boolean): [ProfileSummary[], View] {
  const [isOpen, setOpen] = useState(false)
  const kindOf = (summary: ProfileSummary): Folded | undefined =>
    foldedAs(summary, state.folded[summary.id])
  const kinds = all.flatMap((summary) => kindOf(summary) ?? [])
  // Whoever searches wants every match.
  if (isFiltered || kinds.length === 0) return [all, null]
  const counts = groupBy(kinds.sort(), String).map((same) => plural(same.length, `${same[0]}`))
  const line = html`<button type="button" class="list-folded" aria-expanded=${isOpen} onClick=${() => setOpen(!isOpen)}>
    <span class="clip">${counts.join(', ')}</span> <b>${isOpen ? 'Fold away' : 'Show'}</b>
  </button>`
  const isShown = (summary: ProfileSummary): boolean =>
    isOpen || !kindOf(summary) || summary.id === state.selection?.id
  return [all.filter(isShown), line]
}

/** The requests to list, less a busy socket's messages, and by connection the row that shows those. */
export function useMessageFolding(
  all: ProfileSummary[],
  isFiltered: boolean,
): [ProfileSummary[], Map<string, View>] {
  const [openIds, setOpenIds] = useState<string[]>([])
  const hidden = new Set<ProfileSummary>()
  const toggles = new Map<string, View>()
  for (const [id, messages] of isFiltered ? [] : foldedMessages(all)) {
    const isOpen = openIds.includes(id)
    if (!isOpen) for (const message of messages) hidden.add(message)
    const toggle = (): void =>
      setOpenIds(isOpen ? openIds.filter((it) => it !== id) : [...openIds, id])
    const row = html`<li key="${id} messages" class="nested">
      <button type="button" class="list-folded" tabindex="-1" aria-expanded=${isOpen} onClick=${toggle}>
        <span class="clip">${plural(messages.length, 'quiet message')}</span> <b>${isOpen ? 'Fold away' : 'Show'}</b>
      </button>
    </li>`
    toggles.set(id, row)
  }
  return [all.filter((it) => !hidden.has(it) || it.id === state.selection?.id), toggles]
}
