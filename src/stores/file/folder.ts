import { mkdirSync, type Stats } from 'node:fs'
import { mkdir, readdir, rename, stat, unlink } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { nodeModule } from '../../events/node-module.ts'
import { nextSequence } from '../record.ts'
import { retryWhileBusy } from './retry.ts'

export const OWNER_ONLY = 0o600
const PRIVATE_FOLDER = { recursive: true, mode: 0o700 }
/** Rewritten by each clear, so that other processes hear of it. */
export const CLEAR_MARK = 'last-clear'
/** No other file is read or removed: the folder may be one that the user keeps things in. */
const OWN_FILE = /^(profiles-\d+-[\da-f]+|pinned-.+)\.jsonl$/

export interface RecordFile {
  name: string
  stats: Stats
}

/** A file's position in the order of eviction. */
export interface Age {
  writtenMs: number
  /** From its name. It orders the files of one millisecond. */
  sequence: number
}

export const ageOf = ({ name, stats }: RecordFile): Age => ({
  writtenMs: Math.round(stats.mtimeMs),
  sequence: Number(/^profiles-(\d+)/.exec(name)?.[1] ?? 0),
})

function oldestFirst(one: RecordFile, other: RecordFile): number {
  const [a, b] = [ageOf(one), ageOf(other)]
  return a.writtenMs - b.writtenMs || a.sequence - b.sequence
}

export const newSegmentName = (sequence = nextSequence()): string =>
  `profiles-${sequence}-${nodeModule('crypto').randomBytes(4).toString('hex')}.jsonl`
export const pinName = (id: string): string => `pinned-${encodeURIComponent(id)}.jsonl`
export const isRecordFile = (name: string): boolean => OWN_FILE.test(name)
export const isPinName = (name: string): boolean => name.startsWith('pinned-')

/** For `catch`: any file may be gone at any time, since other processes evict and clear too. */
export function ignoreMissing(fault: NodeJS.ErrnoException): undefined {
  if (fault.code !== 'ENOENT' && fault.code !== 'ENOTDIR') throw fault
  return undefined
}

/** The store's folder. Its path is resolved on first use, so a disabled store touches no disk. */
export class Folder {
  readonly #locate: () => string
  #path: string | undefined

  constructor(locate: () => string) {
    this.#locate = locate
  }

  get path(): string {
    this.#path ??= this.#locate()
    return this.#path
  }

  pathOf(name: string): string {
    return join(this.path, name)
  }

  /** The folders above it get the usual mode, since other tools use `.cache` too. */
  async create(): Promise<void> {
    await mkdir(dirname(this.path), { recursive: true })
    await mkdir(this.path, PRIVATE_FOLDER)
  }

  createSync(): void {
    mkdirSync(dirname(this.path), { recursive: true })
    mkdirSync(this.path, PRIVATE_FOLDER)
  }

  async names(): Promise<string[]> {
    const names = (await readdir(this.path).catch(ignoreMissing)) ?? []
    return names.filter(isRecordFile)
  }

  /** The least recently written first. */
  async files(names?: string[]): Promise<RecordFile[]> {
    const files = await Promise.all((names ?? (await this.names())).map((name) => this.file(name)))
    return files.filter((file) => file !== undefined).sort(oldestFirst)
  }

  async file(name: string): Promise<RecordFile | undefined> {
    const stats = await retryWhileBusy(() => stat(this.pathOf(name))).catch(ignoreMissing)
    return stats?.isFile() ? { name, stats } : undefined
  }

  async remove(name: string): Promise<void> {
    await retryWhileBusy(() => unlink(this.pathOf(name))).catch(ignoreMissing)
  }

  async rename(from: string, to: string): Promise<void> {
    await retryWhileBusy(() => rename(this.pathOf(from), this.pathOf(to))).catch(ignoreMissing)
  }
}
