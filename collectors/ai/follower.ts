import type { CallSite, Scope } from '../../src/authoring/index.ts'
import { guarded, guardMethods, roundMs } from '../../src/authoring/internal.ts'
import type { CallFollower, OutgoingCall } from '../patching/outgoing-calls.ts'
import { AnswerReader } from './answer-reader.ts'
import { currentCaller } from './callers.ts'
import type { ModelCall, Usage } from './data.ts'
import { Decompressor } from './decompressor.ts'
import type { Format } from './formats/format.ts'
import { FORMATS } from './formats/index.ts'
import { type Fields, stringOf } from './formats/json.ts'
import type { ModelLog } from './log.ts'
import { captureMessages, PromptReader, toolNamesOf } from './prompt.ts'

const HOOKS = ['sending', 'sent', 'answered', 'received', 'ended'] as const

export interface CallFigures extends Usage {
  error: string | null
  durationMs: number
}

/**
 * Follows a POST that may be a call to a model. It is one if its path and its request are those of
 * a known API, or if it names a model and is answered in a known format.
 */
export class ModelCallFollower implements CallFollower {
  site: CallSite | undefined
  /** Present while the last of a compressed answer is being decoded. */
  draining: Promise<unknown> | undefined
  readonly #call: OutgoingCall
  readonly #log: ModelLog
  readonly #room: number
  readonly #formatOfPath: Format | undefined
  #caller = currentCaller()
  #isCandidate: boolean | undefined
  #promptReader: PromptReader | undefined
  #request: Fields | undefined
  #prompt: Pick<ModelCall, 'messages' | 'omittedMessages' | 'tools'> | undefined
  #model = ''
  #wantsStream = false
  #format: Format | undefined
  readonly #reader: AnswerReader
  #decompressor: Decompressor | undefined
  #status: number | null = null
  #firstTokenMs: number | undefined
  #end: { atMs: number; isComplete: boolean; error: string | null } | undefined
  #isNamed = false

  /** `room` is the number of characters that are kept of the conversation. */
  constructor(call: OutgoingCall, log: ModelLog, room: number) {
    this.#call = call
    this.#log = log
    this.#room = room
    this.#reader = new AnswerReader(room / 2)
    const path = call.url.replace(/\/?(\?.*)?$/s, '')
    this.#formatOfPath = FORMATS.find((format) => format.path.test(path))
    if (this.#formatOfPath) this.#becomeCandidate()
    this.site = call.site
    guardMethods('ai', this as ModelCallFollower, HOOKS, call.scope)
  }

  get startMs(): number {
    return this.#call.startMs
  }

  get isModelCall(): boolean {
    const status = this.#status ?? 0
    // A redirect is followed by the real call.
    return this.#format !== undefined && (status < 300 || status >= 400)
  }

  sending(headers: Record<string, string | string[]>): void {
    const caller = this.#caller
    if (caller?.isOf(this.#call.scope, `${headers['user-agent']}`)) this.site = caller.site
    else this.#caller = undefined
  }

  sent(bytes: Uint8Array): void {
    if (this.#isCandidate === undefined && PromptReader.namesModel(bytes)) this.#becomeCandidate()
    this.#isCandidate ??= false
    this.#promptReader?.write(bytes)
  }

  answered(status: number): void {
    this.#status = status
    this.identify()
  }

  received(bytes: Uint8Array, codings: string[]): void {
    if (!this.#isCandidate || this.#end) return
    const read = (decoded: Uint8Array): void => this.#read(decoded)
    if (codings.length > 0)
      this.#decompressor ??= new Decompressor(codings, bytes, guarded('ai', read, this.#call.scope))
    if (this.#decompressor) this.#decompressor.write(bytes)
    else read(bytes)
  }

  ended(isComplete: boolean, error: string | null): void {
    if (!this.#isCandidate) return
    const atMs = this.#elapsed()
    const finish = (): void => {
      this.draining = undefined
      this.#finish({ atMs, isComplete, error })
    }
    this.draining = this.#decompressor?.end().then(guarded('ai', finish, this.#call.scope))
    if (!this.draining) finish()
  }

  /** Works out whether this is a model's call, from what has passed so far. */
  identify(): void {
    const request = this.#promptReader?.take()
    if (request) {
      this.#request = request
      this.#model = stringOf(request.model).slice(0, 200)
      this.#wantsStream = request.stream === true
      if (this.#formatOfPath?.isRequest(request)) this.#format = this.#formatOfPath
    }
    this.#format = this.#reader.format ?? this.#format
    if (!this.isModelCall || this.#isNamed) return
    const name = this.#model || this.#reader.answer.model || 'model'
    this.#call.rename(`AI ${name}`)
    this.#isNamed = true
  }

  figures(): CallFigures {
    const { usage, error: reported } = this.#reader.answer
    const status = this.#status ?? 0
    const refusal = status >= 400 ? `The provider answered ${status}.` : null
    return {
      ...usage,
      error: reported ?? refusal ?? (this.#isAborted ? null : (this.#end?.error ?? null)),
      durationMs: this.#end?.atMs ?? this.#elapsed(),
    }
  }

  describe(scope: Scope): ModelCall {
    const { answer, isStream } = this.#reader
    const format = this.#format as Format
    if (this.#request) {
      const messages = captureMessages(format.messagesOf(this.#request), this.#room, scope)
      this.#prompt = { ...messages, tools: toolNamesOf(this.#request) }
      this.#request = undefined
    }
    const model = this.#model || answer.model || null
    // First, so that a secret among the arguments is known when the text is masked.
    const toolCalls = scope.capture(answer.toolCalls)
    const cut = answer.isTruncated || !this.#end?.isComplete
    return {
      api: format.api,
      url: scope.capture(this.#call.url, { stringLength: 2000 }),
      model,
      ...(answer.model && answer.model !== model && { responseModel: answer.model }),
      ...(this.#prompt ?? { messages: scope.capture([]), tools: [], promptUnseen: true }),
      output: scope.mask(answer.output, { cut }),
      ...(answer.reasoning && { reasoning: scope.mask(answer.reasoning, { cut }) }),
      toolCalls,
      ...(answer.isTruncated && { truncated: true }),
      ...(answer.finishReason && { finishReason: answer.finishReason }),
      status: this.#status,
      streamed: this.#wantsStream || (isStream === true && this.#reader.format !== undefined),
      ...(this.#isAborted && { aborted: true }),
      pending: !this.#end,
      startMs: this.startMs,
      ...(this.#firstTokenMs !== undefined && { firstTokenMs: this.#firstTokenMs }),
      ...this.figures(),
      ...(this.site && { site: this.site }),
    }
  }

  /** The clients stop a stream through its signal when the app leaves its loop. That is no failure. */
  get #isAborted(): boolean {
    const end = this.#end
    if (!end || end.isComplete || (this.#status ?? 0) >= 400) return false
    if (end.error === null) return true
    return this.#status !== null && /operation was aborted\.?$/.test(end.error)
  }

  #becomeCandidate(): void {
    this.#isCandidate = true
    this.#promptReader = new PromptReader()
    this.#log.add(this)
  }

  #elapsed(): number {
    return roundMs(this.#call.scope.now() - this.startMs)
  }

  #read(bytes: Uint8Array): void {
    const reader = this.#reader
    if (this.#end) return
    reader.write(bytes)
    if (!this.#isNamed) this.identify()
    if (reader.answer.hasToken && this.#firstTokenMs === undefined) {
      this.#firstTokenMs = this.#elapsed()
      this.#call.scope.update()
    }
    // A client need not read on after the last event.
    if (reader.answer.isDone) this.#finish({ atMs: this.#elapsed(), isComplete: true, error: null })
  }

  #finish(end: { atMs: number; isComplete: boolean; error: string | null }): void {
    if (this.#end) return
    // A token that was still being decoded cannot have come after the end.
    this.#end = { ...end, atMs: Math.max(end.atMs, this.#firstTokenMs ?? 0) }
    this.#reader.end()
    this.identify()
    this.#promptReader = undefined
    const goesOn = this.figures().error !== null || this.#reader.answer.toolCalls.length > 0
    if (this.#caller && this.isModelCall && !goesOn) this.#caller.isSpent = true
    this.#log.ended(this)
  }
}
