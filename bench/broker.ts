import { fork } from 'node:child_process'
import { once } from 'node:events'
import { alternate, median, ratio } from './rounds.ts'

export async function compareBrokers(): Promise<void> {
  for (const style of ['sync', 'async']) await compareCalls(style)
}

async function compareCalls(style: string): Promise<void> {
  const script = new URL('./broker-calls.js', import.meta.url)
  const children = {
    lantern: fork(script, ['lantern', style]),
    moleculer: fork(script, ['moleculer', style]),
  }
  const { lantern, moleculer } = await alternate(['lantern', 'moleculer'], async (name) => {
    children[name].send('run')
    return (await once(children[name], 'message'))[0]
  })
  console.log(`\nCPU for each local call of an operation that is ${style}, with the toolbar off`)
  console.table({
    Moleculer: { µs: median(moleculer).toFixed(2) },
    Lantern: { µs: median(lantern).toFixed(2), 'against Moleculer': ratio(lantern, moleculer) },
  })
  for (const child of Object.values(children)) child.disconnect()
}
