import { warnOnce } from '../profiler/faults.ts'
import { cacheStore } from '../stores/cache/index.ts'
import type { Store } from '../stores/store.ts'

// What a Worker imports from `hono-lantern` and `hono-lantern/collectors` in development.

export * from '../../collectors/index.ts'
export * from '../index.ts'

function replacedStore(name: string): Store {
  warnOnce(`${name}() does not work in a Worker, so profiles are kept in the Cache API.`)
  return cacheStore()
}

export const fileStore = (): Store => replacedStore('fileStore')
export const redisStore = (): Store => replacedStore('redisStore')
