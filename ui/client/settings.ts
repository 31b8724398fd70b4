import type { Settings } from '../../src/server/settings.ts'
import { api, state } from './index.ts'

/** Enough to draw the bar in a page that was loaded while the server was down. */
export const OFFLINE_SETTINGS: Settings = {
  position: 'bottom',
  autoHide: true,
  editor: '',
  root: '',
  entries: [],
  prefix: '',
  now: 0,
  startedAt: 0,
  socket: false,
  cursor: '',
}

/** Also sets `state.clockSkew`, to the least that explains the server's time. */
export async function loadSettings(): Promise<Settings> {
  const askedAt = Date.now()
  const settings = await api<Settings>('settings')
  state.clockSkew = Math.min(settings.now - askedAt, Math.max(settings.now - Date.now(), 0))
  return settings
}
