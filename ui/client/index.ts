// Imported through this one file, the client is bundled as one chunk, which compresses better.

export { entriesOf, levelOf } from '../../src/report/entries.ts'
export { isRedirect, subRequestsOf } from '../../src/report/relations.ts'
export { api, base, nativeFetch } from './api.ts'
export { type Selection, state, subscribe, update } from './state.ts'
export { readStored, writeStored } from './storage.ts'
export { changeListeners, type Loaded, type ProfileWatch, watchProfile } from './watch-profile.ts'
export { onWindow, restoreListeners } from './window-events.ts'
