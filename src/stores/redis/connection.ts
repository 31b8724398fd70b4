import type { Socket } from 'node:net'
import { messageOf } from '../../profiler/log.ts'
import { withoutPassword } from './address.ts'

const TIMEOUT_MS = 3000
/** In a variable, so that a bundler neither demands the package nor pulls it in. */
const PACKAGE = 'ioredis'

/** The part of ioredis that is used. */
export interface Client {
  readonly status: string
  readonly stream?: Socket
  connect(): Promise<void>
  disconnect(): void
  call(command: string, ...args: (string | number | Buffer)[]): Promise<unknown>
  subscribe(channel: string): Promise<unknown>
  on(event: 'message', listener: (channel: string, message: string) => void): void
  on(event: 'error', listener: (error: Error) => void): void
  on(event: 'connect' | 'end', listener: () => void): void
}

const CLIENT_OPTIONS = {
  lazyConnect: true,
  // Its own retries wait on timers that keep the process alive. The next use connects again.
  retryStrategy: null,
  enableReadyCheck: false,
  connectTimeout: TIMEOUT_MS,
  disconnectTimeout: 0,
  keepAlive: 10_000,
  // The cache collector leaves out the commands of a client with this option.
  ownedByLantern: true,
}

/** A connection that is made when it is needed, and holds the process only while it is in use. */
export class Connection {
  readonly #url: string
  #client: Client | undefined
  #connecting: Promise<void> | undefined
  /** ioredis rejects with "Connection is closed", and gives the cause only as an event. */
  #cause: unknown

  constructor(url: string) {
    this.#url = url
  }

  /** Rejects with a new error: those of ioredis carry the command, and so maybe the password. */
  async use<T>(work: (client: Client) => Promise<T>): Promise<T> {
    const client = await this.#open()
    const connecting = this.#connecting
    const timer = setTimeout(() => {
      this.#cause = new Error(`There was no answer within ${TIMEOUT_MS / 1000} s.`)
      client.disconnect()
    }, TIMEOUT_MS)
    try {
      await connecting
      if (this.#cause) throw this.#cause
      return await work(client)
    } catch (fault) {
      if (this.#cause) client.disconnect()
      const cause = this.#cause ?? fault
      // A host with several addresses fails with an error that has no message of its own.
      const message = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause)
      throw new Error(`Redis failed: ${withoutPassword(message, this.#url)}`)
    } finally {
      clearTimeout(timer)
    }
  }

  close(): void {
    this.#client?.disconnect()
    this.#client = undefined
  }

  async #open(): Promise<Client> {
    const Redis = await loadRedis()
    if (this.#client && this.#client.status !== 'end') return this.#client
    const client = new Redis(this.#url, CLIENT_OPTIONS)
    client.on('error', (error) => {
      if (client === this.#client) this.#cause ??= error
    })
    client.on('connect', () => client.stream?.unref())
    this.#client = client
    this.#cause = undefined
    this.#connecting = client.connect()
    return client
  }
}

async function loadRedis(): Promise<new (url: string, options: object) => Client> {
  try {
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ PACKAGE)).default
  } catch (fault) {
    const { code = '' } = fault as NodeJS.ErrnoException
    if (!code.endsWith('MODULE_NOT_FOUND')) throw fault
    throw new Error('redisStore() needs the package ioredis. Run "npm install ioredis".')
  }
}
