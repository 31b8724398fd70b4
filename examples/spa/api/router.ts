import { initTRPC } from '@trpc/server'
import { count, eq } from 'drizzle-orm'
import { z } from 'zod'
import { albums, artists, db } from './db.ts'

const t = initTRPC.create()

export const router = t.router({
  album: {
    // An N+1 on purpose: a join would do it in one query.
    list: t.procedure.query(async () => {
      const listed = []
      for (const album of await db.select().from(albums)) {
        const [artist] = await db.select().from(artists).where(eq(artists.id, album.artistId))
        listed.push({ ...album, artist: artist?.name })
      }
      return listed
    }),
    count: t.procedure.input(z.object({ artistId: z.number() })).query(async ({ input }) => {
      const [row] = await db
        .select({ albums: count() })
        .from(albums)
        .where(eq(albums.artistId, input.artistId))
      return row?.albums ?? 0
    }),
    // An empty title fails the validation, and one that is taken makes the database throw.
    add: t.procedure.input(z.object({ title: z.string().min(1) })).mutation(async ({ input }) => {
      await db.insert(albums).values({ ...input, artistId: 1, year: new Date().getFullYear() })
    }),
  },
  artist: {
    list: t.procedure.query(() => db.select().from(artists)),
  },
  shop: {
    status: t.procedure.query(() => 'Open'),
  },
})

export type Router = typeof router
