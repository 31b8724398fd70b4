import { defineCollector } from 'hono-lantern'

export const user = defineCollector({
  name: 'user',
  collect: (c) => c.get('user'),
})
