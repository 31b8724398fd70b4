import { setTimeout as sleep } from 'node:timers/promises'
import { Hono } from 'hono'
import { lantern } from 'hono-lantern'
import { cart } from './cart.ts'
import { features, flags } from './flags.ts'
import { mail, sendMail } from './mail.ts'
import { user } from './user.ts'

export const app = new Hono<{ Variables: { user: object; cart: object[] } }>()

app.use(lantern({ collectors: { user, cart, mail, flags } }))

app.get('/', (c) => {
  c.set('user', { name: 'demo', roles: ['admin'] })
  c.set('cart', [{ name: 'Teapot', price: 24 }])
  void sendMail('demo@shop.test', () => sleep(300))
  const checkout = features.get('new-checkout') ? 'New checkout' : 'Old checkout'
  return c.html(`<!doctype html><html lang="en"><title>Shop</title><h1>${checkout}</h1>`)
})
