import { NodeRuntime } from './node/index.ts'
import type { Runtime } from './types.ts'

export type * from './types.ts'

/** The runtime that this process runs on. Other folders reach it only through this object. */
export const runtime: Runtime = new NodeRuntime()
