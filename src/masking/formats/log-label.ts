import type { Redaction } from '../redaction.ts'

/** Text that names the value after it: one word alone, or a word and `:` or `=` at its end. */
const LABEL = /^\s*([\w.-]+)\s*$|([\w.-]+)["']?\s*[:=]\s*["']?$/

export function isSecretLabel(text: string, names: Pick<Redaction, 'isSecret'>): boolean {
  const [, alone, last] = LABEL.exec(text.slice(-80)) ?? []
  return names.isSecret(alone ?? last ?? '')
}
