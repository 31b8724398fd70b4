import { html } from 'hono/html'

type Row = { id: number; title: string; price: number }
type Query = (sql: string, parameter: number) => Row[]

export const QUERIES_PER_PAGE = 10

const DRIVER = process.versions.bun ? 'bun:sqlite' : 'better-sqlite3'
const Database: typeof import('better-sqlite3') = (await import(DRIVER)).default

export const db = new Database(':memory:')
for (let table = 0; table < QUERIES_PER_PAGE; table++) {
  db.exec(`CREATE TABLE shelf${table} (id INTEGER PRIMARY KEY, title TEXT, price INTEGER)`)
  const insert = db.prepare(`INSERT INTO shelf${table} (title, price) VALUES (?, ?)`)
  for (let row = 0; row < 100; row++) insert.run(`Album ${row} on shelf ${table}`, row)
}

export const query: Query = (sql, parameter) => db.prepare<[number], Row>(sql).all(parameter)

const STATEMENTS = Array.from(
  { length: QUERIES_PER_PAGE },
  (_, table) => `SELECT id, title, price FROM shelf${table} WHERE id > ? ORDER BY id LIMIT 10`,
)

export function loadShelves(run: Query = query): Row[][] {
  return STATEMENTS.map((sql, table) => run(sql, table))
}

/** About 30 KB. */
export function shelvesPage(shelves: Row[][]): ReturnType<typeof html> {
  const card = ({ id, title, price }: Row): unknown => html`
    <article class="card card--album">
      <a class="card__link" href="/albums/${id}"><img class="card__cover" src="/covers/${id}.jpg" alt=""></a>
      <h3 class="card__title">${title}</h3>
      <p class="card__price">€${price}</p><button class="button">Add to the shopping cart</button>
    </article>`
  return html`<!doctype html><title>Shop</title><body>${shelves.map((rows) => html`<section>${rows.map(card)}</section>`)}</body>`
}
