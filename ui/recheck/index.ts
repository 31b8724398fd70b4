export { results } from './results.ts'
export { start, stop } from './watch.ts'
