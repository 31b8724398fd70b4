import type { ProfileChange, ProfileSummary } from '../../src/profiler/profile.ts'
import type { Settings } from '../../src/server/settings.ts'
import { api, base } from './api.ts'
import { state, update } from './state.ts'

const MAX_LISTED = 1000
const POLL_MS = 1000
const MAX_RETRY_MS = 3000

/** Each is told the id of a profile that changed, or nothing when any may have. */
export const changeListeners = new Set<(id?: string) => void>()

let socket: WebSocket | undefined
/** Goes up when the page is left, which ends the loop that was running. */
let run = 0
/** Changes that came while the list was loading, and that it may not hold. */
let meanwhile: ProfileChange[] | undefined

const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms))

function apply(change: ProfileChange): void {
  meanwhile?.push(change)
  let summaries = state.summaries.filter((it) =>
    change.type === 'clear' ? it.pinned : it.id !== change.id,
  )
  if (change.type === 'profile') {
    const at = state.summaries.findIndex(({ id }) => id === change.id)
    summaries.splice(Math.max(at, 0), 0, change.summary)
    summaries = summaries
      .sort((a, b) => b.startedAt - a.startedAt)
      .filter((it, index) => index < MAX_LISTED || it.pinned)
    for (const listener of changeListeners) listener(change.id)
  }
  update({ summaries })
}

async function loadList(): Promise<void> {
  const changes: ProfileChange[] = []
  meanwhile = changes
  const { profiles } = await api<{ profiles: ProfileSummary[] }>(
    `profiles?limit=${MAX_LISTED}`,
  ).finally(() => {
    meanwhile = undefined
  })
  update({ summaries: profiles })
  changes.forEach(apply)
  for (const listener of changeListeners) listener()
}

/** Resolves once the socket has closed, to whether it ever opened. */
function listen(): Promise<boolean> {
  return new Promise((resolve) => {
    const own = new WebSocket(`${base.replace('http', 'ws')}ws`)
    let opened = false
    // A proxy that knows nothing of upgrades may never answer.
    setTimeout(() => opened || own.close(), MAX_RETRY_MS)
    socket = own
    own.onopen = () => {
      opened = true
      loadList().then(
        () => own.readyState === 1 && update({ connection: 'Live' }),
        () => own.close(),
      )
    }
    own.onmessage = ({ data }) => apply(JSON.parse(data))
    own.onclose = () => resolve(opened)
  })
}

async function poll(cursor: string, own: number): Promise<void> {
  await loadList()
  while (own === run) {
    update({ connection: 'Polling' })
    await pause(POLL_MS)
    const reply = await api<{ changes: ProfileChange[]; cursor: string; missed: boolean }>(
      `changes?cursor=${cursor}`,
    )
    // The server has restarted, and may take a socket now.
    if (reply.missed) return
    reply.changes.forEach(apply)
    cursor = reply.cursor
  }
}

async function stayConnected(): Promise<void> {
  const own = ++run
  for (let delay = 200; own === run; delay = Math.min(delay * 1.5, MAX_RETRY_MS)) {
    try {
      // A server that has just started accepts the socket only after an HTTP request.
      const settings = await api<Settings>('settings')
      if (own !== run) return
      update({ settings })
      delay = 200
      if (!(settings.socket && (await listen())) && own === run) await poll(settings.cursor, own)
      update({ connection: 'Connecting' })
    } catch {
      update({ connection: 'Offline' })
    }
    await pause(delay)
  }
}

/** Keeps `state` up to date for as long as the page is shown. */
export function connect(): void {
  stayConnected()
  // An open socket would keep the page out of the back/forward cache.
  addEventListener('pagehide', () => {
    run++
    socket?.close()
  })
  addEventListener('pageshow', ({ persisted }) => persisted && stayConnected())
}
