import { realpathSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Profile, ProfileSummary } from '../profiler/profile.ts'
import { exchangeOf } from '../report/exchange.ts'
import { isLocalHost } from '../server/access/addresses.ts'
import type { Settings } from '../server/settings.ts'
import { fileStore } from '../stores/file/index.ts'
import type { Store } from '../stores/store.ts'
import { UsageError } from './command.ts'
import { findStoreFolder, hasProfiles, projectOf } from './file-history.ts'
import { send } from './http.ts'
import { findServer, serverHistory } from './server-history.ts'

/** The working directory, and the flags that say where the app is. */
export interface AppLocation {
  cwd: string
  dir?: string | undefined
  url?: string | undefined
  /** In seconds. */
  wait?: number | undefined
}

export interface History extends Pick<Store, 'list' | 'get' | 'close'> {
  /** The project's folder, to which paths are relative. */
  root: string
}

export const DEFAULT_WAIT_SECONDS = 15
/** A stream may never end, and its profile is complete only once the client has left. */
const BODY_MS = 5000
/** How long the app may take to collect and store a profile, after its response. */
const PROFILE_MS = 10_000
/** How many of the latest profiles are searched for the app's address. */
const ADDRESS_SEARCH = 50

function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url && /^https?:$/.test(url.protocol)) return url
  throw new UsageError('--url takes an address such as http://localhost:3000.')
}

/** The Host header is the client's word, so only an address on this machine is believed. */
function localOrigin(profile: Profile | undefined): string | undefined {
  const exchange = profile && exchangeOf(profile)
  // A request that was made in process has no such header, and a made-up URL.
  if (!exchange?.headers?.host || !URL.canParse(exchange.url)) return undefined
  const { hostname, origin, protocol } = new URL(exchange.url)
  return /^https?:$/.test(protocol) && isLocalHost(hostname) ? origin : undefined
}

/** The app that a command is about: its history, and its server. */
export class App {
  /** The app's package. */
  readonly project: string
  /** How long the app may take to restart after an edit. */
  readonly waitMs: number
  readonly #folder: string
  readonly #url: URL | undefined
  readonly #readsServer: boolean
  #history: Promise<History> | undefined
  #origin: string | undefined

  constructor({ cwd, dir, url, wait = DEFAULT_WAIT_SECONDS }: AppLocation) {
    this.waitMs = wait * 1000
    const folder = resolve(cwd, dir ?? '.')
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
      throw new UsageError(`--dir takes a folder, and ${folder} is none.`)
    }
    // The app knows its own folder by the real path.
    this.#folder = realpathSync(folder)
    this.project = projectOf(hasProfiles(this.#folder) ? cwd : this.#folder)
    this.#url = url === undefined ? undefined : parseUrl(url)
    this.#origin = this.#url?.origin
    this.#readsServer = url !== undefined && dir === undefined
  }

  history(): Promise<History> {
    this.#history ??=
      this.#url && this.#readsServer ? serverHistory(this.#url, this.waitMs) : this.#openStore()
    return this.#history
  }

  /** Newest first. It throws if there are none. */
  async summaries(): Promise<ProfileSummary[]> {
    const summaries = await (await this.history()).list()
    if (summaries.length > 0) return summaries
    throw new Error('There are no profiles yet. Make a request to the app first.')
  }

  /** Takes an id, the start of one, or `last`. */
  async profile(name: string): Promise<Profile> {
    const all = await this.summaries()
    const found =
      name === 'last' ? all.slice(0, 1) : all.filter(({ id }) => name && id.startsWith(name))
    if (found.length > 1)
      throw new UsageError(`${found.length} ids start with "${name}". Give more of it.`)
    // A server lists only its latest profiles.
    const id = found[0]?.id ?? (/^[\w-]{36}$/.test(name) ? name : undefined)
    const profile = id && (await (await this.history()).get(id))
    if (profile) return profile
    throw new Error(`There is no profile "${name}". It may have expired: see "hono-lantern list".`)
  }

  /** `undefined` if Lantern's routes are not where they are expected. The app then gets the request. */
  async settings(init: RequestInit): Promise<Settings | undefined> {
    this.#origin ??= await this.#recordedOrigin(await this.history())
    return (await findServer(this.#url ?? new URL(this.#origin), this.waitMs, init))?.settings
  }

  /** Sends a request to the app, and gives its profile. `path` starts with a slash. */
  async request(path: string, init: RequestInit): Promise<Profile> {
    const history = await this.history()
    this.#origin ??= await this.#recordedOrigin(history)
    // Joined, not resolved, so that a path such as //example.com stays on this origin.
    const response = await send(`${this.#origin}/${path.replace(/^\//, '')}`, this.waitMs, init)
    const signal = AbortSignal.timeout(BODY_MS)
    await response.body?.pipeTo(new WritableStream(), { signal }).catch(() => {})
    const id = response.headers.get('x-lantern-profile')
    const answered = `${this.#origin} answered ${response.status}`
    if (!id) {
      throw new Error(
        `${answered}, but made no profile. Check that this is the app, that Lantern is on, and its "match" and "allow" options.`,
      )
    }
    // A store waits a moment for a profile that it lacks, so this loop does not spin.
    const deadline = performance.now() + (this.#readsServer ? 0 : PROFILE_MS)
    do {
      const profile = await history.get(id)
      if (profile) return profile
    } while (performance.now() < deadline)
    throw new Error(
      `${answered}, but its profile is not in this history. Try --url ${this.#origin}.`,
    )
  }

  async close(): Promise<void> {
    const history = await this.#history?.catch(() => undefined)
    await history?.close?.()
  }

  async #openStore(): Promise<History> {
    const dir = findStoreFolder(this.#folder)
    if (dir) return { ...fileStore({ dir }), root: this.project }
    throw new Error(
      `There are no profiles for the app in ${this.#folder}. Start it and make a request, or name its folder with --dir. To ask a running server, as for a store that is not in files, add --url http://localhost:<port>.`,
    )
  }

  async #recordedOrigin(history: History): Promise<string> {
    const requests = (await history.list()).filter(({ kind }) => kind === 'http')
    for (const { id } of requests.slice(0, ADDRESS_SEARCH)) {
      const origin = localOrigin(await history.get(id))
      if (origin) return origin
    }
    throw new Error('No recent profile has a local address for the app. Give it with --url.')
  }
}
