import { outsideRecording } from './current.ts'

const MAX_REMEMBERED = 200

/** Lantern's own lines on the console. They never land in a profile. */
export class Log {
  readonly #printed = new Set<string>()

  /** A line about one request. Unlike the others, it is not kept from being printed again. */
  request(message: string): void {
    this.#print('log', message)
  }

  info(message: string): void {
    this.#once('log', message)
  }

  warn(message: string): void {
    this.#once('warn', message)
  }

  /** One line for each source, since a fault's message may differ in every request. */
  fault(source: string, fault: unknown): void {
    const who = source === 'lantern' ? 'The profiler' : `The collector "${source}"`
    this.#once('warn', `${who} failed, and the app carried on: ${messageOf(fault)}`, who)
  }

  #once(level: 'log' | 'warn', message: string, key = message): void {
    if (this.#printed.has(key) || this.#printed.size >= MAX_REMEMBERED) return
    this.#printed.add(key)
    this.#print(level, message)
  }

  #print(level: 'log' | 'warn', message: string): void {
    // Parts of a message can come from a request, and must not send control codes to the terminal.
    const line = `[lantern] ${message.slice(0, 600).replace(/\p{Cc}/gu, ' ')}`
    try {
      outsideRecording(() => console[level](line))
    } catch {
      // The app has replaced the console with one that throws, so there is nowhere to say it.
    }
  }
}

/** The message of anything that was thrown. It never throws, whatever the value's getters do. */
export function messageOf(thrown: unknown): string {
  try {
    return thrown instanceof Error ? String(thrown.message) : String(thrown)
  } catch {
    return 'An unprintable value was thrown.'
  }
}
