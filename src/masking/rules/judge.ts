import type { Secrecy } from './names.ts'

/** What the readers of text and of formats ask of a `Masker`. */
export interface Judge {
  field(name: string, parent?: Secrecy): Secrecy | undefined
  item(parent: Secrecy | undefined): Secrecy | undefined
  /** Whether the value is masked as a whole. If so, it is a known secret from now on. */
  hides(value: unknown, secrecy: Secrecy | undefined): boolean
  /** The text with the secrets in it masked, as far as names and shapes give them away. */
  text(text: string, secrecy?: Secrecy): string
}
