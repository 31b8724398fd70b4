/** Input that cannot be read. The message is for its sender, so it quotes no value. */
export class InputError extends Error {
  override name = 'InputError'
  readonly status: 400 | 413 | 415
  /** What a parser said, where that adds to the message. */
  readonly detail: string | undefined

  constructor(message: string, status: InputError['status'] = 400, detail?: string) {
    super(message)
    this.status = status
    this.detail = detail
  }

  get fullMessage(): string {
    return this.detail ? `${this.message.replace(/\.$/, '')}: ${this.detail}` : this.message
  }
}

/** A name from the input, short and on one line, for a message. */
export function quoted(name: string): string {
  return JSON.stringify(name.length > 60 ? `${name.slice(0, 60)}…` : name)
}
