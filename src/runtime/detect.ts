import { NodeRuntime } from './node/index.ts'
import type { Runtime } from './types.ts'

export const runtime: Runtime = new NodeRuntime()
