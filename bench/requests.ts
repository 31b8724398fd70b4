import assert from 'node:assert/strict'
import { MASK, type Snapshot } from 'hono-lantern'
import type { DbData, RequestData } from 'hono-lantern/collectors'
import { isProfiled, VARIANTS, type Variant } from './protocol.ts'
import { alternate, median, ratio } from './rounds.ts'
import type { Runtime } from './runtimes.ts'
import { Subject } from './subject.ts'

const ROUTES = [
  { path: '/json', requests: 4000, queries: 0, minBytes: 17 },
  { path: '/page', requests: 800, queries: 10, minBytes: 30_000 },
]

/** The server's CPU for each request, in µs, having checked that it recorded them all. */
async function cpuPerRequest(subject: Subject, route: (typeof ROUTES)[number]): Promise<number> {
  const { path, requests, queries, minBytes } = route
  const { variant } = subject
  const before = await subject.read()
  const last = await subject.load(path, requests)
  const after = await subject.read()
  const expected =
    variant === 'otel' ? requests * (queries + 1) : isProfiled(variant) ? requests : 0
  assert.equal(after.recorded - before.recorded, expected, `What ${variant} recorded on ${path}`)
  assert.ok(last.size >= minBytes, `${variant} sent only ${last.size} bytes on ${path}`)
  if (isProfiled(variant)) {
    const { collectors, errors } = await subject.profileOf(last)
    const db = collectors.db as unknown as Snapshot<DbData>
    assert.deepEqual([errors, db.count], [[], queries])
    assert.ok(db.queries.every(({ site }) => (site !== undefined) === (variant !== 'lean')))
    const { variables, cookies } = collectors.request as unknown as Snapshot<RequestData>
    assert.ok('db' in variables && JSON.stringify(variables).length < 1000, 'The client in c.var')
    assert.equal(cookies.session, MASK)
  }
  return (after.cpuUs - before.cpuUs) / requests
}

export async function compareRequests(runtime: Runtime): Promise<void> {
  const variants = Object.keys(VARIANTS) as Variant[]
  const subjects = new Map<Variant, Subject>()
  for (const variant of variants) subjects.set(variant, await Subject.start(variant, runtime))
  for (const route of ROUTES) {
    const results = await alternate(variants, (variant) =>
      cpuPerRequest(subjects.get(variant) as Subject, route),
    )
    console.log(`\n${runtime.name}: server CPU for each request to ${route.path}`)
    const rows = variants.map((variant) => [
      VARIANTS[variant],
      {
        µs: Math.round(median(results[variant])),
        'against bare': ratio(results[variant], results.bare),
        'against OpenTelemetry': ratio(results[variant], results.otel),
      },
    ])
    console.table(Object.fromEntries(rows))
    console.log(`With 300 routes against 30: ${ratio(results.defaults, results.small)}`)
  }
  for (const subject of subjects.values()) subject.stop()
}

export async function compareQueryCounts(): Promise<void> {
  const [bare, profiled] = [await Subject.start('bare'), await Subject.start('defaults')]
  const results = await alternate(['1000', '10000'], async (count) => {
    const queries = Number(count)
    const route = { path: `/queries/${count}`, requests: 50_000 / queries, queries, minBytes: 17 }
    return ((await cpuPerRequest(profiled, route)) - (await cpuPerRequest(bare, route))) / queries
  })
  console.log('\nCPU that Lantern, with all defaults, adds to each query')
  console.table({
    '1,000 in a request': { µs: median(results[1000]).toFixed(1) },
    '10,000 in a request': {
      µs: median(results[10000]).toFixed(1),
      'against 1,000': ratio(results[10000], results[1000]),
    },
  })
  bare.stop()
  profiled.stop()
}
