// Plain Hono with the toolbar. Run it with: npx tsx examples/plain/main.ts
import { serve } from '@hono/node-server'
import { createClient } from '@libsql/client'
import { Hono } from 'hono'
import { html } from 'hono/html'
import { lantern } from 'hono-lantern'

const app = new Hono()
app.use(lantern())

const db = createClient({ url: ':memory:' })
await db.executeMultiple(`
  create table notes (id integer primary key, text text);
  insert into notes (text) values ('Hover over the bar below'), ('Click the query count');
`)

app.get('/', async (c) => {
  const { rows } = await db.execute('select id, text from notes order by id')
  return c.html(html`<!doctype html>
    <html lang="en">
      <title>Notes</title>
      <h1>Notes</h1>
      <ul>${rows.map(({ id, text }) => html`<li><a href="/notes/${id}">${text}</a></li>`)}</ul>
    </html>`)
})

app.get('/notes/:id', async (c) => {
  const { rows } = await db.execute('select id, text from notes where id = ?', [c.req.param('id')])
  return rows[0] ? c.json(rows[0]) : c.notFound()
})

const port = Number(process.env.PORT ?? 3000)
serve({ fetch: app.fetch, hostname: '127.0.0.1', port }, (address) => {
  console.log(`The example is at http://127.0.0.1:${address.port}`)
})
