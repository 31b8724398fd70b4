import { BunRuntime } from './bun/index.ts'
import { DenoRuntime } from './deno/index.ts'
import { NodeRuntime } from './node/index.ts'
import type { Runtime } from './types.ts'

function detect(): Runtime {
  if (process.versions.bun) return new BunRuntime()
  return process.versions.deno ? new DenoRuntime() : new NodeRuntime()
}

// Pure, so that a bundle which has only `measure` or `dump` leaves the runtimes out.
export const runtime: Runtime = /* @__PURE__ */ detect()
