import { state, subscribe, update } from '../client/index.ts'
import { hashOf, selectionOf } from '../client/selection.ts'

/** Keeps the address and the selection in step, so that each profile has a link and Back works. */
export function followAddress(): void {
  const read = (): void =>
    update({ selection: { ...selectionOf(location.hash), list: !location.hash } })
  read()
  addEventListener('hashchange', read)
  subscribe(() => {
    const { selection = {}, summaries } = state
    const [newest] = summaries
    if (!selection.id) return newest && update({ selection: { ...selection, id: newest.id } })
    const hash = `#${hashOf(selection)}`
    if (hash === location.hash) return
    const shown = selectionOf(location.hash).id
    history[shown && shown !== selection.id ? 'pushState' : 'replaceState'](null, '', hash)
  })
}
