import { type ActionEvent, RestController } from 'hono-lantern/mvc'
import { pageOf } from '../gallery/paging.ts'
import { caption } from '../gallery/schemas.ts'
import type { CommunityBroker } from '../services.ts'

/** Anyone can read. The service lets only a picture's author change it. */
export class PictureApi extends RestController {
  readonly #broker: CommunityBroker

  constructor(broker: CommunityBroker) {
    super()
    this.#broker = broker
  }

  override getList(event: ActionEvent) {
    return pageOf(this.#broker, event)
  }

  override get(id: string) {
    return this.#broker.service('picture').find(id)
  }

  override async patch(id: string, data: unknown, { c, form, member }: ActionEvent) {
    const result = await form(caption, data)
    if (!result.valid) return c.json({ error: 'Check the fields.', fields: result.errors }, 422)
    return this.#broker.service('picture').withIdentity(member).rename(id, result.data.title)
  }

  override delete(id: string, { member }: ActionEvent) {
    return this.#broker.service('picture').withIdentity(member).remove(id)
  }
}
