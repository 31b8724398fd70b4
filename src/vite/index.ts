export type { LanternToolbarOptions } from './options.ts'
export { lanternToolbar } from './plugin.ts'
