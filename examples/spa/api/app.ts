import { trpcServer } from '@hono/trpc-server'
import { Hono } from 'hono'
import { lantern } from 'hono-lantern'
import { router } from './router.ts'

export const app = new Hono()
app.use(lantern()) // the API's whole set-up
app.use('/trpc/*', trpcServer({ router }))
