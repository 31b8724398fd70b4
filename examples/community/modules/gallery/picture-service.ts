import type { Client } from '@libsql/client'
import { Contexts, NotFoundError, Params, PermissionDeniedError, proxy } from 'hono-lantern/broker'
import { rowsOf } from '../database/rows.ts'
import type { Dependencies } from '../services.ts'
import { caller } from '../users/caller.ts'
import { PictureFiles, type Size } from './picture-files.ts'

export interface Picture {
  id: number
  title: string
  width: number
  height: number
  authorId: number
  author: string
  likes: number
}

/** From a URL it comes as text. */
export type PictureId = number | string

const SELECT = `select p.id, title, width, height, author_id as authorId, u.name as author,
  (select count(*) from likes where picture_id = p.id) as likes
  from pictures p join users u on u.id = author_id`

const missing = (id: PictureId) => new NotFoundError(`There is no picture ${id}.`)

export class PictureService {
  readonly #db: Client
  readonly #files: PictureFiles

  constructor({ container, options }: Dependencies<{ folder: string }>) {
    this.#db = container.get('db')
    this.#files = new PictureFiles(options.folder)
  }

  /** The newest first. */
  async latest(limit: number, offset = 0): Promise<Picture[]> {
    const sql = `${SELECT} order by p.id desc limit ? offset ?`
    return rowsOf(await this.#db.execute(sql, [limit, offset]))
  }

  @Contexts('http-get', 'http-post', 'cli')
  @Params('id')
  async find(id: PictureId): Promise<Picture> {
    const result = await this.#db.execute(`${SELECT} where p.id = ?`, [String(id)])
    const [picture] = rowsOf<Picture>(result)
    if (!picture) throw missing(id)
    return picture
  }

  async image(id: PictureId, size: Size): Promise<Buffer<ArrayBuffer>> {
    const result = await this.#db.execute('select file from pictures where id = ?', [id])
    const [picture] = rowsOf<{ file: string }>(result)
    if (!picture) throw missing(id)
    return this.#files.read(picture.file, size)
  }

  async add(title: string, bytes: Uint8Array): Promise<number> {
    const authorId = caller().id
    const { file, width, height } = await this.#files.save(bytes)
    const { lastInsertRowid } = await this.#db.execute(
      'insert into pictures (author_id, title, file, width, height) values (?, ?, ?, ?, ?)',
      [authorId, title, file, width, height],
    )
    return Number(lastInsertRowid)
  }

  async rename(id: PictureId, title: string): Promise<Picture> {
    const picture = await this.#own(id)
    await this.#db.execute('update pictures set title = ? where id = ?', [title, picture.id])
    return { ...picture, title }
  }

  async remove(id: PictureId): Promise<void> {
    const picture = await this.#own(id)
    const sql = 'delete from pictures where id = ? returning file'
    const [removed] = rowsOf<{ file: string }>(await this.#db.execute(sql, [picture.id]))
    if (removed) await this.#files.remove(removed.file)
  }

  async #own(id: PictureId): Promise<Picture> {
    const member = caller()
    const picture = await proxy(this).find(id)
    if (picture.authorId !== member.id) throw new PermissionDeniedError('It is not your picture.')
    return picture
  }
}
