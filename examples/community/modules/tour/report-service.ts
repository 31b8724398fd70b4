import { setTimeout as wait } from 'node:timers/promises'
import { dump, measure } from 'hono-lantern'
import type { Picture } from '../gallery/picture-service.ts'
import type { CommunityBroker, Dependencies } from '../services.ts'
import type { Member } from '../users/user-service.ts'
import { postJson } from './post-json.ts'

export interface Favourite {
  picture: Picture
  fans: Member[]
}

/** The tour's work. Some of it is slow or wrong on purpose, and says so. */
export class ReportService {
  readonly #broker: CommunityBroker

  constructor({ broker }: Dependencies) {
    this.#broker = broker
  }

  /** An N+1: one query for the pictures, and then one more for each of them. */
  async favouritesOneByOne(): Promise<Favourite[]> {
    const favourites: Favourite[] = []
    for (const picture of await this.#broker.service('picture').latest(25)) {
      favourites.push({ picture, fans: await this.#broker.service('like').fansOf(picture.id) })
    }
    return favourites
  }

  /** Its fix: two queries, however many pictures there are. */
  async favourites(): Promise<Favourite[]> {
    const pictures = await this.#broker.service('picture').latest(25)
    const fans = await this.#broker.service('like').fansOfEach(pictures.map(({ id }) => id))
    return pictures.map((picture) => ({ picture, fans: fans.get(picture.id) ?? [] }))
  }

  /** Slow: it waits as if for a sluggish supplier. */
  async editorsChoice(waitMs: number): Promise<Picture[]> {
    await measure('wait for the editor', () => wait(waitMs))
    const pictures = await this.#broker.service('picture').latest(25)
    return pictures.toSorted((a, b) => b.likes - a.likes).slice(0, 3)
  }

  /** Wrong: the settings have a trailing comma. */
  contestRules(): unknown {
    try {
      return JSON.parse('{ "theme": "dusk", "entries": 3, }')
    } catch (cause) {
      throw new Error('The rules of the contest cannot be read.', { cause })
    }
  }

  /** Talkative: it logs and dumps as it goes. */
  async digest(): Promise<Picture[]> {
    const pictures = await this.#broker.service('picture').latest(3)
    console.info('The digest has %d pictures.', pictures.length)
    dump(new Map(pictures.map(({ title, likes }) => [title, likes])), 'likes by title')
    console.warn('The demo has no mail server, so the digest was not sent.')
    return pictures
  }

  /** Asks a server's REST API for its newest pictures. */
  async newestAt(origin: string): Promise<Picture[]> {
    const response = await fetch(`${origin}/api/pictures`, { signal: AbortSignal.timeout(5000) })
    if (!response.ok) throw new Error(`${origin} answered with status ${response.status}.`)
    const { pictures } = (await response.json()) as { pictures: Picture[] }
    return pictures.slice(0, 3)
  }

  /** Asks a server's broker for several pictures in one batch. */
  async batchAt(origin: string, ids: number[]): Promise<Picture[]> {
    const commands = Object.fromEntries(
      ids.map((id) => [`picture${id}`, { service: 'picture', operation: 'find', id }]),
    )
    const response = await postJson(`${origin}/rest/batch`, { commands })
    const { d: found } = (await response.json()) as { d: Record<string, Picture | false> }
    // A command that failed, as for a deleted picture, gives false.
    return Object.values(found).filter((picture) => picture !== false)
  }
}
