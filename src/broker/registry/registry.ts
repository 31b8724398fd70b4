import { didYouMean } from '../../options/rules.ts'
import { describeServices, type ServiceDescription } from './description.ts'
import type { Responder } from './responder.ts'

const NO_RESPONDERS: readonly Responder[] = []

/** Who is registered under which name, and in which order they are asked. */
export class Registry {
  readonly #byId = new Map<string, Responder>()
  /** The lists are replaced, never changed, so a call in flight keeps the one it began with. */
  readonly #enabled = new Map<string, readonly Responder[]>()
  #description: readonly ServiceDescription[] | undefined

  /** The enabled responders of a lower-case name, in order. */
  responders(name: string): readonly Responder[] {
    return this.#enabled.get(name) ?? NO_RESPONDERS
  }

  names(): string[] {
    return [...this.#enabled.keys()]
  }

  /** The disabled ones too. */
  registered(name: string): Responder[] {
    return [...this.#byId.values()]
      .filter((responder) => responder.name === name)
      .sort((a, b) => b.priority - a.priority)
  }

  /** The id for a registration: the one that it asks for, which must be free, or a new one. */
  claimId(name: string, wanted: string | undefined): string {
    if (wanted === undefined) {
      let number = 1
      while (this.#byId.has(`${name}#${number}`)) number++
      return `${name}#${number}`
    }
    if (!this.#byId.has(wanted)) return wanted
    throw new TypeError(`A service with the id "${wanted}" is registered already. Choose another.`)
  }

  add(responder: Responder): void {
    this.#byId.set(responder.id, responder)
    this.#reorder(responder.name)
  }

  setEnabled(id: string, enabled: boolean): void {
    const responder = this.#byId.get(id)
    if (!responder) {
      throw new TypeError(`No service has the id "${id}".${didYouMean(`${id}`, this.#byId.keys())}`)
    }
    responder.enabled = enabled
    this.#reorder(responder.name)
  }

  changed(): void {
    this.#description = undefined
  }

  /** The same list until something changes. */
  describe(): readonly ServiceDescription[] {
    this.#description ??= describeServices([...this.#byId.values()])
    return this.#description
  }

  #reorder(name: string): void {
    const enabled = this.registered(name).filter((responder) => responder.enabled)
    if (enabled.length > 0) this.#enabled.set(name, enabled)
    else this.#enabled.delete(name)
    this.changed()
  }
}
