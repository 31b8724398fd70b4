export { processWide } from '../events/process-wide.ts'
