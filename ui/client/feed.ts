import type { ProfileChange, ProfileSummary } from '../../src/profiler/profile.ts'
import { api, base, changeListeners, onWindow, state, update } from './index.ts'
import { loadSettings, OFFLINE_SETTINGS } from './settings.ts'

const MAX_LISTED = 1000
const BATCH_MS = 50
const POLL_MS = 1000
const MAX_RETRY_MS = 3000

/** Closes the socket or the event stream that is open. */
let hangUp: (() => void) | undefined
/** Incremented on reconnecting or leaving the page, which ends the previous connection loop. */
let generation = 0
/**
 * Changes are buffered while the list loads, and briefly otherwise, to draw a burst in one batch.
 */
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

/** Resolves once the socket or the event stream has closed, to whether it ever opened. */
function listen(isSocket: boolean): Promise<boolean> {
  return new Promise((resolve) => {
    const source = isSocket
      ? new WebSocket(`${base.replace('http', 'ws')}ws`)
      : new EventSource(`${base}api/events`)
    let opened = false
    const close = (): void => {
      source.close()
      resolve(opened)
    }
    hangUp = close
    // A proxy that knows nothing of upgrades, or that buffers, may never answer.
    setTimeout(() => opened || close(), MAX_RETRY_MS)
    source.onopen = () => {
      opened = true
      loadList().then(() => source.readyState === 1 && update({ connection: 'Live' }), close)
    }
    source.onmessage = ({ data }: MessageEvent) => receive(JSON.parse(data))
    // An event stream has no `close` event, and would reconnect without loading what it missed.
    source.addEventListener(isSocket ? 'close' : 'error', close)
  })
}

async function poll(cursor: string, started: number): Promise<void> {
  await loadList()
  while (started === generation) {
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
  const started = ++generation
  for (let delay = 200; started === generation; delay = Math.min(delay * 1.5, MAX_RETRY_MS)) {
    try {
      // A server that has just started accepts the socket only after an HTTP request.
      const settings = await loadSettings()
      if (started !== generation) return
      update({ settings })
      delay = 200
      if (settings.events && document.hidden) return
      const isPushed = settings.socket || settings.events
      if (!(isPushed && (await listen(settings.socket))) && started === generation)
        await poll(settings.cursor, started)
      if (started === generation) update({ connection: 'Connecting' })
    } catch (error) {
      const settings = state.settings ?? OFFLINE_SETTINGS
      const outage = (error as Error).message
      if (started === generation) update({ connection: 'Offline', outage, settings })
    }
    await pause(delay)
  }
}

/** Retries now if offline. Call it when the server is known to be back. */
export function reconnect(): void {
  if (state.connection === 'Offline') stayConnected()
}

/** Keeps `state` up to date for as long as the page is shown. */
export function connect(): void {
  stayConnected()
  const leave = (): void => {
    generation++
    hangUp?.()
  }
  // An open socket would keep the page out of the back/forward cache.
  onWindow('pagehide', leave)
  // A browser has six connections for each server, so a hidden tab's stream would starve the app.
  onWindow('visibilitychange', () => {
    if (!state.settings?.events) return
    leave()
    if (!document.hidden) stayConnected()
  })
  onWindow('pageshow', ({ persisted }: PageTransitionEvent) => persisted && stayConnected())
}
