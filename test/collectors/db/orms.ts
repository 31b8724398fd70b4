import { eq, sql } from 'drizzle-orm'
import { sql as raw } from 'kysely'
import { expect, test } from 'vitest'
import { expectOwnQueries } from './contention.ts'
import { ignore, lineAt, profiled } from './harness.ts'

// Each ORM gets a table `album (id, title)` and a pool of one.

const linesOf = ({ queries }) => queries.map(({ site }) => /\/\/ (\w+)$/.exec(lineAt(site))?.[1])

export function testDrizzle(get) {
  test('Drizzle: each statement has the line that awaited it', async () => {
    const { db, album } = get()
    const find = async (id) => db.select().from(album).where(eq(album.id, id)) // returned
    const run = await profiled()
    const data = await run(async () => {
      await db.insert(album).values({ id: 50, title: 'Drizzle' }) // insert
      const found = await find(50)
      await db.update(album).set({ title: sql`'D'` }).where(eq(album.id, 50)).execute() // explicit
      await db.$count(album) // count
      await db.query.album.findFirst() // relational
      await db.select({ nope: sql`nope` }).from(album).catch(ignore) // failed
      const next = () => db.delete(album).where(eq(album.id, 50)).execute() // inner
      await db.select().from(album).then(next) // outer
      return found
    })
    expect(data.result).toEqual([{ id: 50, title: 'Drizzle' }])
    expect(linesOf(data).join(' ')).toBe(
      'insert returned explicit count relational failed outer inner',
    )
  })

  test('Drizzle: each of 20 requests holds its own statements', async () => {
    const { db, album, waits } = get()
    const work = async (mark) => {
      await db.select().from(album).where(eq(album.title, mark)) // here
      await db.delete(album).where(eq(album.title, mark)) // here
    }
    await expectOwnQueries(work, { waits })
  })
}

export function testKysely(get) {
  test('Kysely: each statement has the line that executed it', async () => {
    const { db } = get()
    const find = async () => db.selectFrom('album').selectAll().executeTakeFirst() // returned
    const run = await profiled()
    const data = await run(async () => {
      await find()
      await Promise.all([
        db.selectFrom('album').select('id').execute(), // first
        raw`SELECT 1`.execute(db), // second
      ])
      const work = (inside) => inside.deleteFrom('album').where('id', '=', 0).execute() // inside
      await db.transaction().execute(work) // transaction
    })
    expect(linesOf(data).join(' ')).toBe('returned first second transaction inside transaction')
    expect(data.transactions).toMatchObject([{ count: 3, outcome: 'committed' }])
  })

  test('Kysely: each of 20 requests holds its own statements', async () => {
    const { db, waits } = get()
    const work = async (mark) => {
      await db.selectFrom('album').selectAll().where('title', '=', mark).execute() // here
      await db.deleteFrom('album').where('title', '=', mark).execute() // here
    }
    await expectOwnQueries(work, { waits })
  })
}

export function testKnex(get) {
  test('Knex: each statement has the line that awaited it, or none', async () => {
    const { db } = get()
    await db.raw('SELECT 1')
    const find = async () => db('album').first() // returned
    const run = await profiled()
    const data = await run(async () => {
      await find()
      await db.raw('SELECT 1') // raw
      await db.schema.dropTableIfExists('absent') // schema
      await db('absent').catch(ignore) // failed
      await db.transaction(async (inside) => {
        await inside('album').where('id', 0).del() // inside
      })
    })
    const control = ({ type }) => type === 'transaction'
    const queries = data.queries.filter((query) => !control(query))
    expect(linesOf({ queries }).join(' ')).toBe('returned raw schema failed inside')
    // Knex commits from a promise chain of its own, where no line of the user's is in sight.
    const [begin, commit] = data.queries.filter(control)
    expect(lineAt(begin.site)).toContain('db.transaction')
    expect(commit).not.toHaveProperty('site')
    expect(data.transactions).toMatchObject([{ count: 3, outcome: 'committed' }])
  })

  test('Knex: each of 20 requests holds its own statements', async () => {
    const { db } = get()
    await db.raw('SELECT 1')
    await expectOwnQueries(async (mark) => {
      await db('album').where('title', mark) // here
      await db('album').where('title', mark).del() // here
    })
  })
}
