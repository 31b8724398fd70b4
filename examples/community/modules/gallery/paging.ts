import type { ActionEvent } from 'hono-lantern/mvc'
import { z } from 'zod'
import type { CommunityBroker } from '../services.ts'
import type { Picture } from './picture-service.ts'

const PAGE_SIZE = 30
const pageNumber = z.coerce.number().int().min(1).max(100_000).catch(1)

export interface PicturePage {
  pictures: Picture[]
  page: number
  hasMore: boolean
}

/** The pictures that a request's `?page=` asks for. */
export async function pageOf(broker: CommunityBroker, event: ActionEvent): Promise<PicturePage> {
  const page = pageNumber.parse(event.params.query('page'))
  const found = await broker.service('picture').latest(PAGE_SIZE + 1, (page - 1) * PAGE_SIZE)
  return { pictures: found.slice(0, PAGE_SIZE), page, hasMore: found.length > PAGE_SIZE }
}
