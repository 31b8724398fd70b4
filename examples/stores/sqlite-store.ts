import { type Store, summarize } from 'hono-lantern'

/** The part of a SQLite client that the store needs. */
interface Database {
  prepare(sql: string): {
    run(...values: (string | number)[]): { changes: number | bigint }
    all(...values: (string | number)[]): unknown[]
  }
}

type Row = { json: string; pinned: number }

export function sqliteStore(db: Database, maxProfiles = 500): Store {
  const run = (sql: string, ...values: (string | number)[]) => db.prepare(sql).run(...values)
  const all = (sql: string, ...values: string[]) => db.prepare(sql).all(...values) as Row[]

  run(`create table if not exists profiles
    (id text primary key, started_at real, pinned integer default 0, summary text, profile text)`)

  return {
    save(profile) {
      // A profile can be saved again, and must then keep its pin.
      run(
        `insert into profiles (id, started_at, summary, profile) values (?, ?, ?, ?)
          on conflict (id) do update set summary = excluded.summary, profile = excluded.profile`,
        profile.id,
        profile.startedAt,
        JSON.stringify(summarize(profile)),
        JSON.stringify(profile),
      )
      run(
        `delete from profiles where not pinned
          and id not in (select id from profiles order by started_at desc limit ?)`,
        maxProfiles,
      )
    },
    async get(id) {
      const [row] = all('select profile as json from profiles where id = ?', id)
      return row && JSON.parse(row.json)
    },
    async list() {
      const rows = all('select summary as json, pinned from profiles order by started_at desc')
      return rows.map(({ json, pinned }) => ({ ...JSON.parse(json), pinned: pinned === 1 }))
    },
    async pin(id, pinned) {
      return run('update profiles set pinned = ? where id = ?', Number(pinned), id).changes > 0
    },
    async clear() {
      run('delete from profiles where not pinned')
    },
  }
}
