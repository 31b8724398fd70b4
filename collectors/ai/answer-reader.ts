import { Answer } from './answer.ts'
import type { Format } from './formats/format.ts'
import { FORMATS } from './formats/index.ts'
import { fieldsOf, parseJson } from './formats/json.ts'

/** In characters: of a body that is one piece of JSON, or of one event. An image can be megabytes. */
export const MAX_JSON_LENGTH = 32 * 1024 * 1024

/** Reads a model's response, which is JSON or server-sent events, in chunks that may split anywhere. */
export class AnswerReader {
  readonly answer: Answer
  /** Known from the first value that is in one of them. */
  format: Format | undefined
  /** Known from the first character. Not every server sends the right content type. */
  isStream: boolean | undefined
  readonly #decoder = new TextDecoder()
  /** The line that has not ended; or all so far of a body that is no stream. */
  #rest = ''
  #data = ''
  #endedInReturn = false

  constructor(limit: number) {
    this.answer = new Answer(limit)
  }

  write(bytes: Uint8Array): void {
    let text = this.#decoder.decode(bytes, { stream: true })
    if (this.isStream === undefined) {
      text = text.trimStart()
      if (text) this.isStream = /^[:deir]/.test(text)
    }
    if (!text) return
    if (!this.isStream) {
      this.#rest = this.#joined(this.#rest, text)
      return
    }
    // A chunk may end between the two characters of a line break.
    const lines = text.slice(this.#endedInReturn && text[0] === '\n' ? 1 : 0).split(/\r\n?|\n/)
    this.#endedInReturn = text.endsWith('\r')
    for (const [index, line] of lines.entries()) {
      if (index > 0) this.#endLine()
      this.#rest = this.#joined(this.#rest, line)
    }
  }

  end(): void {
    if (this.isStream) {
      // The clients accept a last event that no blank line follows.
      this.#endLine()
      this.#endLine()
    } else this.#read(this.#rest)
    this.#rest = ''
  }

  #joined(kept: string, more: string): string {
    if (kept.length <= MAX_JSON_LENGTH) return kept + more
    this.answer.isTruncated = true
    return kept
  }

  #endLine(): void {
    const line = this.#rest
    this.#rest = ''
    if (line.startsWith('data:')) this.#data = this.#joined(this.#data, `${line.slice(5)}\n`)
    if (line || !this.#data) return
    this.#read(this.#data)
    this.#data = ''
  }

  #read(text: string): void {
    const { answer } = this
    if (text.length < 20 && text.trim() === '[DONE]') {
      answer.isDone = true
      return
    }
    const value = fieldsOf(parseJson(text))
    this.format ??= FORMATS.find((format) => format.isAnswer(value))
    if (value.error || value.type === 'error') answer.fail(value.error ?? value)
    this.format?.read(value, answer)
  }
}
