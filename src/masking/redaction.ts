import { Secrets } from './known/secrets.ts'
import { isWord } from './known/words.ts'
import { type NameList, NameRules } from './rules/name-rules.ts'
import { HarmlessTexts } from './text/harmless.ts'

/** A list means `names`. `false` masks nothing. */
export type RedactOption =
  | NameList
  | {
      /** Names to mask, besides the default ones. */
      names?: NameList | undefined
      /** Names whose values are shown, although a rule would mask them. */
      except?: NameList | undefined
    }
  | false

export type Environment = Readonly<Record<string, unknown>>

/** Where the app keeps its own secrets. */
export interface SecretSources {
  environment?: () => Environment
  config?: object | undefined
}

/** The password of a development database is often `postgres`, which is no secret in a log line. */
const SHORTEST_WORD = 12
const FILE_PATH = /^(?:\.{0,2}\/[\w.-]+\/|[A-Z]:\\).*\.[a-z\d]{2,4}$/
/** An app may load its `.env` file, or fetch its secrets, after it has begun to serve. */
const REREAD_MS = 1000

/** What all the requests of one app share: the rules for names, and the app's own secrets. */
export class Redaction {
  readonly isOn: boolean
  readonly names: NameRules
  /** From the environment and the config. */
  readonly secrets = new Secrets({ isLongLived: true })
  /** The latest secrets that stood in a path, as they are spelled there. */
  readonly pathSecrets = new Set<string>()
  readonly harmless = new HarmlessTexts()
  /** The bindings of the statements in which no column or placeholder has a secret name. */
  readonly harmlessBindings = new WeakSet<object>()
  readonly searchedBindings = new WeakSet<object>()
  readonly #sources: SecretSources
  #readAt = Number.NEGATIVE_INFINITY

  constructor(option: RedactOption = [], sources: SecretSources = {}) {
    const { names = [], except = [] } = isList(option) ? { names: option } : option || {}
    this.isOn = option !== false
    this.names = new NameRules(names, except)
    this.#sources = sources
  }

  get wasRead(): boolean {
    return !this.isOn || this.#readAt > Number.NEGATIVE_INFINITY
  }

  addSecret(secret: string): void {
    if ((isWord(secret) && secret.length < SHORTEST_WORD) || FILE_PATH.test(secret)) return
    this.secrets.add(secret)
  }

  /** The sources, if it is time to search them again. */
  takeStaleSources(): SecretSources | undefined {
    const now = performance.now()
    if (!this.isOn || now - this.#readAt < REREAD_MS) return undefined
    this.#readAt = now
    return this.#sources
  }
}

const isList = (option: RedactOption): option is NameList => Array.isArray(option)
