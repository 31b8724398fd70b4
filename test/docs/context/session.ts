import { MemoryStore } from 'hono-sessions'

export { sessionMiddleware } from 'hono-sessions'

export const store = new MemoryStore()
export const encryptionKey = 'k'.repeat(32)
