import { lanternModule } from 'hono-lantern'
import { api } from './api/index.ts'
import { database } from './database/index.ts'
import { gallery } from './gallery/index.ts'
import { seed } from './seed/index.ts'
import { site } from './site/index.ts'
import { tour } from './tour/index.ts'
import { users } from './users/index.ts'

/** Their configuration is merged, and their middleware runs, in this order. */
export const modules = [lanternModule(), database, site, users, gallery, api, tour, seed]
