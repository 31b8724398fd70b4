import assert from 'node:assert/strict'
import { createBroker } from 'hono-lantern/broker'
import moleculer from 'moleculer'

const CALLS = 1_000_000

type Add = (a: number, b: number) => Promise<number>

const [contender, style] = process.argv.slice(2)
const sumOf: (a: number, b: number) => number | Promise<number> =
  style === 'async' ? async (a, b) => a + b : (a, b) => a + b

async function lanternAdd(): Promise<Add> {
  const math = { add: sumOf }
  const broker = createBroker<{ math: typeof math }>()
  broker.register({ name: 'math', service: math })
  return (a, b) => broker.service('math').add(a, b)
}

async function moleculerAdd(): Promise<Add> {
  const broker = new moleculer.ServiceBroker({ logger: false })
  broker.createService({
    name: 'math',
    actions: { add: ({ params }) => sumOf(params.a, params.b) },
  })
  await broker.start()
  return (a, b) => broker.call('math.add', { a, b })
}

// Each runs in a process of its own, since one's AsyncLocalStorage would slow the other's promises.
const add = await (contender === 'lantern' ? lanternAdd() : moleculerAdd())

process.on('message', async () => {
  const before = process.cpuUsage()
  let sum = 0
  for (let call = 0; call < CALLS; call++) sum = await add(sum, 1)
  const { user, system } = process.cpuUsage(before)
  assert.equal(sum, CALLS)
  process.send?.((user + system) / CALLS)
})
process.on('disconnect', () => process.exit())
