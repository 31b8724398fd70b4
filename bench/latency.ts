import { setTimeout as sleep } from 'node:timers/promises'
import { VARIANTS } from './protocol.ts'
import { median, ROUNDS, ratio } from './rounds.ts'
import type { Runtime } from './runtimes.ts'
import { Subject } from './subject.ts'

const NAMES = ['bare', 'otel', 'defaults'] as const
const REQUESTS = 200

/** Each variant's median wait for a whole reply, in µs. They take turns, request by request. */
async function round(subjects: Subject[], path: string): Promise<number[]> {
  const waits = subjects.map((): number[] => [])
  for (let sent = 0; sent < REQUESTS * subjects.length; sent++) {
    // Each variant follows each other one equally often.
    const turn = (sent + Math.floor(sent / subjects.length)) % subjects.length
    const from = performance.now()
    await subjects[turn]?.request(path)
    waits[turn]?.push((performance.now() - from) * 1000)
    // What a server does after its reply must not delay the next.
    await sleep(2)
  }
  return waits.map(median)
}

export async function compareLatency(runtime: Runtime): Promise<void> {
  const subjects: Subject[] = []
  for (const name of NAMES) subjects.push(await Subject.start(name, runtime))
  for (const path of ['/json', '/page']) {
    for (const subject of subjects) await subject.load(path, path === '/json' ? 5000 : 1000)
    const rounds: number[][] = []
    while (rounds.length < ROUNDS) rounds.push(await round(subjects, path))
    const added = (at: number): number[] =>
      rounds.map((waits) => (waits[at] as number) - (waits[0] as number))
    console.log(`\n${runtime.name}: the wait for ${path}, one request at a time`)
    const rows = NAMES.map((name, at) => [
      VARIANTS[name],
      {
        µs: Math.round(median(rounds.map((waits) => waits[at] as number))),
        'added µs': Math.round(median(added(at))),
        "against OpenTelemetry's": ratio(added(at), added(1)),
      },
    ])
    console.table(Object.fromEntries(rows))
  }
  for (const subject of subjects) subject.stop()
}
