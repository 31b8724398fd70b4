import assert from 'node:assert/strict'
import { createBroker } from 'hono-lantern/broker'
import moleculer from 'moleculer'

const CALLS = 200_000

type Add = (a: number, b: number) => Promise<number>

async function lanternAdd(): Promise<Add> {
  const math = { add: (a: number, b: number): number => a + b }
  const broker = createBroker<{ math: typeof math }>()
  broker.register({ name: 'math', service: math })
  return (a, b) => broker.service('math').add(a, b)
}

async function moleculerAdd(): Promise<Add> {
  const broker = new moleculer.ServiceBroker({ logger: false })
  broker.createService({ name: 'math', actions: { add: ({ params }) => params.a + params.b } })
  await broker.start()
  return (a, b) => broker.call('math.add', { a, b })
}

// Each runs in a process of its own, since one's AsyncLocalStorage would slow the other's promises.
const add = await (process.argv[2] === 'lantern' ? lanternAdd() : moleculerAdd())

process.on('message', async () => {
  const before = process.cpuUsage()
  let sum = 0
  for (let call = 0; call < CALLS; call++) sum = await add(sum, 1)
  const { user, system } = process.cpuUsage(before)
  assert.equal(sum, CALLS)
  process.send?.((user + system) / CALLS)
})
process.on('disconnect', () => process.exit())
