import { afterAll, beforeAll, expect, test } from 'vitest'
import { findRuntime } from '../../scripts/runtimes.js'
import { describeWith, startPostgres } from '../support/services.ts'
import { useProject } from './project.ts'
import { useServer } from './server.ts'

const project = useProject(['drizzle-orm', 'pg', 'postgres'])

describeWith('postgres', 'queries', () => {
  let database
  beforeAll(async () => {
    database = await startPostgres()
  })
  afterAll(() => database?.stop())
  const env = () => ({ DATABASE_URL: database.url })
  // The first makes the table that both read.
  const servers = {
    bun: useServer(project, [findRuntime('bun'), 'bun-queries.ts'], env),
    deno: useServer(project, [findRuntime('deno'), 'run', '-A', 'deno-queries.ts'], env),
  }

  test.each([
    ['bun', 'sqlite', 'sqlite'],
    ['bun', 'early', 'early'],
    ['bun', 'pg', 'pg'],
    ['bun', 'bun-sql', 'tagged'],
    ['bun', 'bun-sql-sqlite', 'tagged'],
    ['bun', 'postgres-js', 'tagged'],
    ['bun', 'drizzle-sqlite', 'drizzle'],
    ['bun', 'drizzle-bun-sql', 'drizzle'],
    ['bun', 'drizzle-pg', 'drizzle'],
    ['bun', 'drizzle-postgres-js', 'drizzle'],
    ['deno', 'sqlite', 'sqlite'],
    ['deno', 'pg', 'pg'],
  ])('on %s, %s has runnable SQL, its line and a plan', async (runtime, route, mark) => {
    const server = servers[runtime]
    expect(await (await server.fetch(`/${route}`)).json()).toEqual([{ id: 2 }])
    const profiles = await Promise.all([1, 2, 3].map(() => server.profile(`/${route}`)))
    for (const { collectors, errors } of profiles) {
      expect([errors, collectors.db.unread]).toEqual([[], undefined])
      expect(collectors.db.queries.filter(({ sql }) => sql.includes('albums'))).toMatchObject([
        {
          runnable: expect.stringMatching(/title"? = 'It''s Red' ?$/),
          rows: 1,
          site: project.site(`${runtime}-queries.ts`, mark),
        },
      ])
    }
    const [{ id, collectors }] = profiles
    const at = collectors.db.queries.findIndex(({ sql }) => sql.includes('albums'))
    const { result } = await (await server.action(id, 'db', 'explain', { id: at })).json()
    // A statement that was prepared before `lantern()` does not lead to its database.
    if (route === 'early') expect(result).toHaveProperty('refused')
    else expect(result).toMatchObject({ plan: [{ fullScan: true }] })
  })

  test('on bun, twenty requests that share a postgres.js client each keep their own', async () => {
    const marks = Array.from({ length: 20 }, (_, at) => `request-${at}`)
    const profiles = await Promise.all(
      marks.map((mark) => servers.bun.profile(`/postgres-js-together?mark=${mark}`)),
    )
    expect(profiles.map(({ collectors }) => collectors.db.queries)).toMatchObject(
      marks.map((mark) =>
        ['first', 'second'].map((line) => ({
          params: [mark],
          site: project.site('bun-queries.ts', line),
        })),
      ),
    )
  })

  test.each(['sqlite', 'bun-sql'])('%s has transactions, row counts and failures', async (name) => {
    const { db } = (await servers.bun.profile(`/${name}-ways`)).collectors
    expect(db.queries).toMatchObject([
      { type: 'transaction' },
      { type: 'update', rows: 2, transaction: 0 },
      { type: 'transaction' },
      { type: 'select', rows: 2 },
      { error: expect.stringContaining('nothing_here') },
    ])
    expect(db.transactions).toMatchObject([{ outcome: 'committed', count: 3 }])
  })
})
