// Imported through this one file, the client is bundled as one chunk, which compresses better.
export { api, base, send } from './api.ts'
export { entriesOf, levelOf } from './entries.ts'
export { isRedirect, subRequestsOf } from './relations.ts'
export { type Place, state, subscribe, update } from './state.ts'
export { recall, remember } from './storage.ts'
export { changeListeners, type Loaded, type ProfileWatch, watchProfile } from './watch-profile.ts'
export { onWindow, restoreListeners } from './window-events.ts'
