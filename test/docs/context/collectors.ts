import { defineCollector } from 'hono-lantern'

export { defineCollector }

export const user = defineCollector({ name: 'user', collect: () => null })
export const to = 'ada@example.com'
