import { createClient } from '@libsql/client'
import { drizzle } from 'drizzle-orm/libsql'
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core'

export const artists = sqliteTable('artists', {
  id: integer().primaryKey(),
  name: text().notNull(),
})

export const albums = sqliteTable('albums', {
  id: integer().primaryKey(),
  artistId: integer('artist_id').notNull(),
  title: text().notNull(),
  year: integer().notNull(),
})

const client = createClient({ url: ':memory:' })
await client.executeMultiple(`
  create table artists (id integer primary key, name text not null);
  create table albums (
    id integer primary key, artist_id integer not null, title text not null unique, year integer not null
  );
  insert into artists (name) values
    ('The Lamplighters'), ('Harbour Static'), ('Moth Choir'), ('Paraffin'), ('Low Beam'), ('Wick & Tallow');
  insert into albums (artist_id, title, year) values
    (1, 'Dusk Rounds', 2019), (2, 'Foghorn', 2021), (3, 'Drawn In', 2018),
    (4, 'Slow Burn', 2023), (5, 'Night Drive', 2020), (6, 'Guttering', 2022);
`)

export const db = drizzle(client)
