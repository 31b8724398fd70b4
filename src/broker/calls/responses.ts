/**
 * The answers to one call, in the order in which the responders gave them.
 * @example for (const answer of await broker.execute('health', 'check', [])) console.log(answer)
 */
export class Responses<Answer = unknown> implements Iterable<Answer> {
  /** An answer satisfied `until`, so no later responder was asked. */
  readonly stopped: boolean
  readonly #answers: readonly Answer[]

  constructor(answers: readonly Answer[], stopped: boolean) {
    this.#answers = answers
    this.stopped = stopped
  }

  get length(): number {
    return this.#answers.length
  }

  /** There is always one: a call that nobody answers fails. */
  first(): Answer {
    return this.#answers[0] as Answer
  }

  last(): Answer {
    return this.#answers.at(-1) as Answer
  }

  contains(answer: Answer): boolean {
    return this.#answers.includes(answer)
  }

  [Symbol.iterator](): Iterator<Answer> {
    return this.#answers.values()
  }

  toJSON(): Answer[] {
    return [...this.#answers]
  }
}
