import { Hono } from 'hono'

export { Hono } from 'hono'
export { lantern } from 'hono-lantern'

export const app = new Hono()
