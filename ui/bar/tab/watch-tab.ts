import { state, subscribe } from '../../client/index.ts'
import { keepOwners, updateCurrentPage } from './current-page.ts'
import { updateCurrentView } from './current-view.ts'
import { watchNavigation } from './navigation.ts'
import { matchSummaries, watchRequests } from './requests.ts'

/** Follows this tab's pages, views and calls in `state`. It only observes, and patches nothing. */
export function watchTab(): void {
  keepOwners()
  watchRequests()
  watchNavigation()
  subscribe(() => {
    if (!state.settings) return
    matchSummaries()
    updateCurrentPage()
    updateCurrentView()
  })
}
