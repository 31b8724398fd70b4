import type { ProfileChange, ProfileSummary } from '../../src/profiler/profile.ts'
import type { Settings } from '../../src/server/settings.ts'
import { api, base, changeListeners, onWindow, state, update } from './index.ts'

const MAX_LISTED = 1000
const BATCH_MS = 50
const POLL_MS = 1000
const MAX_RETRY_MS = 3000

let socket: WebSocket | undefined
/** Goes up when the page is left, which ends the loop that was running. */
let run = 0
/** Changes wait here a moment, so that a flood is drawn in batches, and while the list loads. */
const queue: ProfileChange[] = []
let isLoading = false

const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms))

function flush(): void {
  if (isLoading) return
  // Oldest first, so that of two which began in the same millisecond the later stays on top.
  let byId = new Map(state.summaries.toReversed().map((summary) => [summary.id, summary]))
  for (const change of queue.splice(0)) {
    if (change.type === 'clear') byId = new Map([...byId].filter(([, { pinned }]) => pinned))
    else {
      byId.set(change.id, change.summary)
      for (const listener of changeListeners) listener(change.id)
    }
  }
  const summaries = [...byId.values()].reverse().sort((a, b) => b.startedAt - a.startedAt)
  update({ summaries: summaries.filter(({ pinned }, index) => index < MAX_LISTED || pinned) })
}

function receive(change: ProfileChange): void {
  if (queue.push(change) === 1) setTimeout(flush, BATCH_MS)
}

async function loadList(): Promise<void> {
  isLoading = true
  try {
    const path = `profiles?limit=${MAX_LISTED}`
    state.summaries = (await api<{ profiles: ProfileSummary[] }>(path)).profiles
  } finally {
    isLoading = false
    flush()
  }
  for (const { id } of state.summaries) for (const listener of changeListeners) listener(id)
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
    own.onmessage = ({ data }) => receive(JSON.parse(data))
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
    reply.changes.forEach(receive)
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
      if (own === run) update({ connection: 'Connecting' })
    } catch {
      if (own === run) update({ connection: 'Offline' })
    }
    await pause(delay)
  }
}

/** For when the server has just answered: there is no need to wait for the next attempt. */
export function reconnect(): void {
  if (state.connection === 'Offline') stayConnected()
}

/** Keeps `state` up to date for as long as the page is shown. */
export function connect(): void {
  stayConnected()
  // An open socket would keep the page out of the back/forward cache.
  onWindow('pagehide', () => {
    run++
    socket?.close()
  })
  onWindow('pageshow', ({ persisted }: PageTransitionEvent) => persisted && stayConnected())
}
