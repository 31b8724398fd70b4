import { nodeModule } from '../../events/node-module.ts'
import type { Profile, ProfileChange } from '../../profiler/profile.ts'
import type { Backend, Feed } from '../backend.ts'
import { type RecordHead, readHead, readProfile } from '../record.ts'
import type { EncodedRecord } from '../record-encoder.ts'
import type { StoreLog } from '../store-log.ts'
import { databaseOf } from './address.ts'
import { followChannel } from './channel-feed.ts'
import { Connection } from './connection.ts'
import { CLEAR, KEY_NAMES, PIN, SAVE } from './scripts.ts'

interface RedisSettings {
  url: string
  prefix: string
  maxProfiles: number
  maxBytes: number
}

/** Records in Redis. docs/stores.md describes the keys and the messages. */
export class RedisBackend implements Backend {
  readonly batchBytes = 1024 * 1024
  readonly lagMs = 2000
  readonly #settings: RedisSettings
  readonly #log: StoreLog
  readonly #connection: Connection
  readonly #channel: string
  readonly #sender = nodeModule('crypto').randomUUID()

  constructor(settings: RedisSettings, log: StoreLog) {
    this.#settings = settings
    this.#log = log
    this.#connection = new Connection(settings.url)
    // Unlike keys, channels are shared by all the databases of a server.
    this.#channel = `${settings.prefix}changes:${databaseOf(settings.url)}`
  }

  async write(records: EncodedRecord[]): Promise<void> {
    const { maxProfiles, maxBytes } = this.#settings
    const fields = records.flatMap(({ head, line, isNew }) => [
      head.summary.id,
      JSON.stringify(head),
      line,
      Number(isNew),
    ])
    if (await this.#run(SAVE, maxProfiles, maxBytes, ...fields)) this.#log.skipped('newer')
  }

  async get(id: string): Promise<Profile | undefined> {
    const key = `${this.#settings.prefix}records`
    const record = await this.#connection.use((client) => client.call('HGET', key, id))
    if (typeof record !== 'string') return undefined
    const profile = readProfile(record)
    if (typeof profile !== 'string') return profile
    this.#log.skipped(profile)
    return undefined
  }

  async heads(): Promise<RecordHead[]> {
    const { prefix } = this.#settings
    const [texts, pinned] = (await this.#connection.use((client) =>
      Promise.all([
        client.call('HVALS', `${prefix}heads`),
        client.call('SMEMBERS', `${prefix}pinned`),
      ]),
    )) as [string[], string[]]
    const pins = new Set(pinned)
    return texts.flatMap((text) => {
      const head = readHead(text)
      if (typeof head === 'string') {
        this.#log.skipped(head)
        return []
      }
      head.summary.pinned = pins.has(head.summary.id)
      return [head]
    })
  }

  async pin(id: string, pinned: boolean): Promise<boolean> {
    return (await this.#run(PIN, id, pinned ? 'SADD' : 'SREM')) === 1
  }

  async clear(): Promise<void> {
    await this.#run(CLEAR)
  }

  follow(listener: (change: ProfileChange) => void): Feed {
    const { url } = this.#settings
    const source = { url, channel: this.#channel, self: this.#sender, heads: () => this.heads() }
    return followChannel(source, this.#log, listener)
  }

  close(): void {
    this.#connection.close()
  }

  #run(script: string, ...args: (string | number | Buffer)[]): Promise<unknown> {
    const keys = KEY_NAMES.map((name) => this.#settings.prefix + name)
    return this.#connection.use((client) =>
      client.call('EVAL', script, keys.length, ...keys, this.#channel, this.#sender, ...args),
    )
  }
}
