export { type FileStoreOptions, fileStore } from './file/index.ts'
export { type MemoryStoreOptions, memoryStore } from './memory.ts'
export { type RedisStoreOptions, redisStore } from './redis/index.ts'
export type { Store } from './store.ts'
