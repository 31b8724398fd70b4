import { state, subscribe, update } from '../client/index.ts'
import { hashOf, placeOf } from '../workspace/place.ts'

/** Keeps the address and the selection in step, so that each profile has a link and Back works. */
export function followAddress(): void {
  const read = (): void => update({ place: { ...placeOf(location.hash), list: !location.hash } })
  read()
  addEventListener('hashchange', read)
  subscribe(() => {
    const { place = {}, summaries } = state
    const [newest] = summaries
    if (!place.id) return newest && update({ place: { ...place, id: newest.id } })
    const hash = `#${hashOf(place)}`
    if (hash === location.hash) return
    const shown = placeOf(location.hash).id
    history[shown && shown !== place.id ? 'pushState' : 'replaceState'](null, '', hash)
  })
}
