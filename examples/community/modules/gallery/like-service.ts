import type { Client } from '@libsql/client'
import { Contexts, Params } from 'hono-lantern/broker'
import { rowsOf } from '../database/rows.ts'
import type { CommunityBroker, Dependencies } from '../services.ts'
import { caller } from '../users/caller.ts'
import type { Member } from '../users/user-service.ts'
import type { PictureId } from './picture-service.ts'

export class LikeService {
  readonly #db: Client
  readonly #broker: CommunityBroker

  constructor({ container, broker }: Dependencies) {
    this.#db = container.get('db')
    this.#broker = broker
  }

  /** Who likes one picture. Called in a loop, it makes an N+1. */
  async fansOf(pictureId: number): Promise<Member[]> {
    const result = await this.#db.execute(
      'select id, name from likes join users on id = user_id where picture_id = ? order by id',
      [pictureId],
    )
    return rowsOf(result)
  }

  /** Who likes each of many pictures, in one query. */
  async fansOfEach(pictureIds: number[]): Promise<Map<number, Member[]>> {
    const result = await this.#db.execute(
      `select picture_id as pictureId, id, name from likes join users on id = user_id
       where picture_id in (select value from json_each(?)) order by id`,
      [JSON.stringify(pictureIds)],
    )
    const fans = new Map(pictureIds.map((id): [number, Member[]] => [id, []]))
    for (const { pictureId, ...fan } of rowsOf<Member & { pictureId: number }>(result)) {
      fans.get(pictureId)?.push(fan)
    }
    return fans
  }

  /** The heart under a picture calls it through the broker's routes. */
  @Contexts('http-post')
  @Params('pictureId')
  async toggle(pictureId: PictureId): Promise<{ liked: boolean; likes: number }> {
    const userId = caller().id
    const { id, likes } = await this.#broker.service('picture').find(pictureId)
    const like = [id, userId]
    const added = await this.#db.execute('insert or ignore into likes values (?, ?)', like)
    if (added.rowsAffected > 0) return { liked: true, likes: likes + 1 }
    await this.#db.execute('delete from likes where picture_id = ? and user_id = ?', like)
    return { liked: false, likes: likes - 1 }
  }
}
