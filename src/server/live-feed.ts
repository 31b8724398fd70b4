import type { History } from '../profiler/history.ts'
import type { LiveFeed } from '../runtime/index.ts'
import type { AccessGuard } from './access/guard.ts'

/** One JSON message for each change to the history, for those who may use Lantern's own routes. */
export function liveFeed(history: History, guard: AccessGuard): LiveFeed {
  return {
    admits: async (c) => (await guard.admits(c)) && guard.admitsOrigin(c),
    subscribe: (send) => history.watch((change) => send(JSON.stringify(change))),
  }
}
