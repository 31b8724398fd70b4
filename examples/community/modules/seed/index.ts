import type { Client } from '@libsql/client'
import { defineModule } from 'hono-lantern/mvc'
import type { CommunityBroker } from '../services.ts'
import { hashPassword } from '../users/passwords.ts'
import { paintLandscape } from './landscape.ts'

const PASSWORD = 'demo-password'
const ACTIVE = ['Fox', 'Heron', 'Otter', 'Lynx', 'Wren', 'Marten']
const INACTIVE = 'Dormouse'
const PLACES = ['ridge', 'lake', 'pines', 'valley', 'inlet']
const MOODS = ['Quiet', 'Distant', 'Northern', 'Hidden', 'Evening']
const TITLES = MOODS.flatMap((_, round) =>
  PLACES.map((place, index) => `${MOODS[(round + index) % MOODS.length]} ${place}`),
)

const emailOf = (animal: string): string => `${animal.toLowerCase()}@example.test`

/** Each step skips what is there already, so a first run that was cut short is finished later. */
async function fill(db: Client, broker: CommunityBroker): Promise<void> {
  const hash = await hashPassword(PASSWORD)
  const accounts = [...ACTIVE, INACTIVE].map((animal, index) => ({
    sql: 'insert or ignore into users (id, name, email, password_hash, active) values (?, ?, ?, ?, ?)',
    args: [index + 1, `Demo ${animal}`, emailOf(animal), hash, animal !== INACTIVE],
  }))
  await db.batch(accounts, 'write')

  const pictures = broker.service('picture')
  const done = (await pictures.latest(TITLES.length)).length
  // Painted on all cores, but added in order, so that each picture always gets the same id.
  const paintings = await Promise.all(
    [...TITLES.entries()]
      .slice(done)
      .map(async ([index, title]) => ({ index, title, bytes: await paintLandscape(index, title) })),
  )
  for (const { index, title, bytes } of paintings) {
    const author = await broker.service('user').findActive((index % ACTIVE.length) + 1)
    await pictures.withIdentity(author).add(title, bytes)
  }
  await db.execute(`insert or ignore into likes select p.id, u.id from pictures p, users u
    where u.active and u.id != p.author_id and (p.id * p.id + u.id * (p.id % 6 + 1)) % 7 < 5`)
}

/** The made-up members and pictures. A real site leaves this module out. */
export const seed = defineModule({
  name: 'seed',
  config: {
    demoAccounts: [
      { email: emailOf('Fox'), password: PASSWORD, note: 'active' },
      { email: emailOf(INACTIVE), password: PASSWORD, note: 'inactive' },
    ],
  },
  async onBootstrap({ container }) {
    const db = container.get('db')
    const { rows } = await db.execute('pragma user_version')
    if (rows[0]?.user_version) return
    // On stderr, since a console command's output may be piped.
    console.error('First run: painting the demo pictures.')
    await fill(db, container.get('broker'))
    await db.execute('pragma user_version = 1')
  },
})
