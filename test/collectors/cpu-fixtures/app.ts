import { url } from 'node:inspector'
import { Hono } from 'hono'
import { cpuCollector } from '../../../collectors/cpu/index.ts'
import { lantern, memoryStore } from '../../../src/index.ts'
import { rankAlbums } from './albums.ts'

const app = new Hono()
app.use(lantern({ enabled: true, store: memoryStore(), collectors: { cpu: cpuCollector() } }))
app.get('/albums', (c) => c.json(rankAlbums([{ title: 'Blue' }], 400)))
app.get('/never', () => new Promise(() => {}))

async function cpuOf(headers) {
  const id = (await app.request('/albums', { headers })).headers.get('x-lantern-profile')
  return (await (await app.request(`/_lantern/api/profiles/${id}`)).json()).collectors.cpu
}

const unasked = await cpuOf({})
const cpu = await cpuOf({ 'x-lantern-cpu': '1' })
// The process must end though this is still being recorded.
app.request('/never', { headers: { 'x-lantern-cpu': '1' } })
console.log(`\n${JSON.stringify({ unasked, cpu, debuggerUrl: url() ?? null })}`)
