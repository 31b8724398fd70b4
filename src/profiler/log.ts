import { within } from './current.ts'

const MAX_REMEMBERED = 200

/** Lantern's own lines on the console. Each is printed once, and never lands in a profile. */
export class Log {
  readonly #said = new Set<string>()

  info(message: string): void {
    this.#once('info', message)
  }

  warn(message: string): void {
    this.#once('warn', message)
  }

  #once(level: 'info' | 'warn', message: string): void {
    if (this.#said.has(message) || this.#said.size >= MAX_REMEMBERED) return
    this.#said.add(message)
    // Parts of a message can come from a request, and must not steer the terminal.
    const line = `[lantern] ${message.slice(0, 600).replace(/\p{Cc}/gu, ' ')}`
    within(undefined, () => console[level === 'info' ? 'log' : level](line))
  }
}

export function messageOf(thrown: unknown): string {
  try {
    return thrown instanceof Error ? String(thrown.message) : String(thrown)
  } catch {
    return 'An unprintable value was thrown.'
  }
}
