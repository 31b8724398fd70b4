import type { Context, Next } from 'hono'
import { STEPS_ASIDE, stepAside } from '../hono/step-aside.ts'

// What a Worker imports from `hono-lantern` and `hono-lantern/collectors` in production. Every
// export has its stand-in here, or the build fails. It loads nothing of Node's, and hooks nothing.

export { code, keyValue, metrics, table, timeline, tree } from '../authoring/blocks.ts'
export { MASK } from '../masking/mask.ts'
export { summarize } from '../profiler/profile.ts'

const nothing = (): undefined => undefined
const same = <Value>(value: Value): Value => value
const close = async (): Promise<void> => {}

export function lantern(options?: { enabled?: boolean }): object {
  if (options?.enabled) console.warn("[lantern] Off: it is not part of this Worker's build.")
  const lantern = async (c: Context, next: Next): Promise<void> => {
    stepAside(c)
    await next()
  }
  return Object.assign(lantern, { [STEPS_ASIDE]: true, close })
}

export const lanternModule = (): object => ({ name: 'lantern', close })
export const defineCollector = (definition: object): object => ({ ...definition, state: nothing })
export const measure = <Result>(_name: string, work: () => Result): Result => work()
export const stackFrames = (): never[] => []
export const isUserFile = (): boolean => false

/** Stands in for every built-in collector's factory. */
export const anyCollector = (): object => defineCollector({ name: 'off', collect: nothing })

const anyStore = (): object => ({
  save: nothing,
  get: close,
  list: async () => [],
  pin: async () => false,
  clear: close,
})

export {
  anyStore as fileStore,
  anyStore as memoryStore,
  anyStore as redisStore,
  nothing as collectorState,
  nothing as recordQuery,
  same as dump,
  same as sourcePosition,
  same as watchDatabase,
}
