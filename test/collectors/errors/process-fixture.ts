// Runs one scenario in a request, with Lantern or without. The profile goes to file descriptor 3.
import { once } from 'node:events'
import { writeSync } from 'node:fs'
import { createServer, get } from 'node:http'
import { Hono } from 'hono'
import pino from 'pino'
import { errorsCollector } from '../../../collectors/errors/index.ts'
import { httpCollector } from '../../../collectors/http/index.ts'
import { dump, logsCollector } from '../../../collectors/logs/index.ts'
import { lantern, memoryStore } from '../../../src/index.ts'

const [scenario, mode] = process.argv.slice(2)
const upstream = createServer((incoming) => incoming.socket.destroy())
await once(upstream.listen(0, '127.0.0.1'), 'listening')
const url = `http://127.0.0.1:${upstream.address().port}`
const forever = () => new Promise(() => {})
const throwSoon = () =>
  setImmediate(() => {
    throw new Error('from a timer')
  })

const scenarios = {
  timer: () => forever(throwSoon()),
  rejection: () => forever(Promise.reject(new Error('from a promise'))),
  fetch: () => forever(fetch(url)),
  http: () => forever(get(url)),
  caught() {
    throwSoon()
    return once(process, 'uncaughtException')
  },
  async print() {
    console.group('group')
    console.log('%s has %o', 'Ann', { a: [1] }, new Map([[1, 2]]))
    console.table([{ a: 1 }])
    console.groupEnd()
    console.dir({ a: { b: {} } }, { depth: 0 })
    console.count()
    console.assert(false, 'untrue')
    console.error('password', 'printed')
    console.trace('traced')
    pino({ base: null, timestamp: false, redact: ['a'] }).info({ a: 1, token: 'printed' }, 'line')
    dump('unprinted')
    process.emitWarning('careful')
    await once(process, 'warning')
  },
}

// Just the first frame, which is the one that a wrapper would displace.
Error.stackTraceLimit = 1
const app = new Hono()
const collectors = { errors: errorsCollector(), logs: logsCollector(), http: httpCollector() }
app.use(lantern({ enabled: mode === 'on', store: memoryStore(), collectors }))
app.get('/', async (c) => c.text(`${await scenarios[scenario]()}`))
const id = (await app.request('/')).headers.get('x-lantern-profile')
if (id) writeSync(3, await (await app.request(`/_lantern/api/profiles/${id}`)).text())
upstream.close()
