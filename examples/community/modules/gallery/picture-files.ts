import { randomUUID } from 'node:crypto'
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { measure } from 'hono-lantern'
import { ValidationError } from 'hono-lantern/broker'
import sharp, { type ResizeOptions } from 'sharp'

const SIZES = {
  full: { width: 1600, height: 1600, fit: 'inside', withoutEnlargement: true },
  card: { width: 720, height: 480 },
  thumbnail: { width: 75, height: 75 },
} satisfies Record<string, ResizeOptions>

export type Size = keyof typeof SIZES
export const isSize = (name: string): name is Size => Object.hasOwn(SIZES, name)

const FORMATS = ['jpeg', 'png', 'webp', 'gif']
/** A small file can unpack to a huge picture. */
const MAX_PIXELS = 50_000_000

/** The bytes decide what a file is, not its name. What was sent is never stored or served. */
async function render(bytes: Uint8Array, size: Size) {
  const image = sharp(bytes, { limitInputPixels: MAX_PIXELS })
  const { format } = await image.metadata()
  if (!FORMATS.includes(format)) throw new Error(`The format is ${format}.`)
  return image
    .autoOrient()
    .resize(SIZES[size])
    .flatten({ background: 'white' })
    .jpeg({ quality: 88 })
    .toBuffer({ resolveWithObject: true })
}

function refuse(cause: unknown): never {
  const file = ['That is not a JPEG, PNG, WebP or GIF picture of up to 50 megapixels.']
  throw new ValidationError('The picture cannot be read.', { cause, details: { file } })
}

/** Keeps each picture as one JPEG file for each size. */
export class PictureFiles {
  readonly #folder: string

  constructor(folder: string) {
    this.#folder = folder
  }

  async save(bytes: Uint8Array): Promise<{ file: string; width: number; height: number }> {
    const file = randomUUID()
    const write = async (size: Size) => {
      const { data, info } = await measure(`resize: ${size}`, () =>
        render(bytes, size).catch(refuse),
      )
      await writeFile(this.#path(file, size), data)
      return info
    }
    await mkdir(this.#folder, { recursive: true })
    const { width, height } = await write('full')
    await Promise.all([write('card'), write('thumbnail')])
    return { file, width, height }
  }

  read(file: string, size: Size): Promise<Buffer<ArrayBuffer>> {
    return readFile(this.#path(file, size))
  }

  async remove(file: string): Promise<void> {
    const sizes = Object.keys(SIZES)
    await Promise.all(sizes.map((size) => rm(this.#path(file, size), { force: true })))
  }

  #path(file: string, size: string): string {
    return join(this.#folder, `${file}-${size}.jpg`)
  }
}
