export { app } from '../shared.ts'
