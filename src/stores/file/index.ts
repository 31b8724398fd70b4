import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { checkOptions } from '../../options/check.ts'
import { count, isText, must } from '../../options/rules.ts'
import { persistentStore } from '../persistent-store.ts'
import type { Store } from '../store.ts'
import { StoreLog } from '../store-log.ts'
import { defaultDir } from './default-dir.ts'
import { FileBackend } from './file-backend.ts'
import { Folder } from './folder.ts'

export interface FileStoreOptions {
  /** Default: a folder for this app in `node_modules/.cache/hono-lantern`. */
  dir?: string | URL | undefined
  /** The size of all files together. Default 32 MiB. */
  maxBytes?: number | undefined
}

const DIR = must(
  "a folder's path or file: URL",
  (value) => isText(value) || (value instanceof URL && value.protocol === 'file:'),
)

/**
 * Keeps profiles in files, so that they survive a restart. Processes can share a folder.
 * @example app.use(lantern({ store: fileStore({ dir: '.lantern' }) }))
 */
export function fileStore(options: FileStoreOptions = {}): Store {
  checkOptions('fileStore', options, { dir: DIR, maxBytes: count })
  const { dir, maxBytes = 32 * 1024 * 1024 } = options
  const given = dir && resolve(typeof dir === 'string' ? dir : fileURLToPath(dir))
  const folder = new Folder(() => given ?? defaultDir())
  const log = new StoreLog(() => folder.path)
  return persistentStore(new FileBackend(folder, log, maxBytes), log, maxBytes)
}
