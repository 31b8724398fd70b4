export { type LanternMatchers, lanternMatchers } from './matchers.ts'
export { type Profiled, profile } from './profile.ts'
