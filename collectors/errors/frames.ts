import { readFileSync, statSync } from 'node:fs'
import { type Scope, type StackFrame, stackFrames } from '../../src/authoring/index.ts'
import { errorSites, maskerOf } from '../../src/authoring/internal.ts'
import { mayRead } from '../../src/runtime/index.ts'

export type ErrorFrame = StackFrame & {
  /** The lines around it, for a frame in the user's code. */
  source?: { firstLine: number; code: string }
  /** It is not in the error's stack, but is a line that ran the statement that failed. */
  borrowed?: true
}

const MAX_FRAMES = 50
const CONTEXT_LINES = 5
const MAX_LINE_LENGTH = 300
const MAX_FILE_BYTES = 2 * 1024 * 1024
const MAX_EXCERPTS = 200
const FRAME_LINE = /^\s+at /
const CODE_FILE = /\.([cm]?[jt]sx?|vue|svelte|astro)$/

/**
 * The lines of a stack that the engine wrote. A stack starts with the message, which can come from
 * a request and imitate them, and some libraries append other errors' messages at its end.
 */
function engineLines(stack: string, message: string): { lines: string[]; trusted: boolean } {
  const all = stack.split('\n')
  const [head = ''] = all
  const messageLines = message.split('\n')
  const quoted = new Set(messageLines.map((line) => line.trim()))
  const split = head.indexOf(': ')
  const opening = split < 0 ? undefined : head.slice(split + 2)
  const isIntact = opening !== undefined && stack.startsWith(`${message}\n`, split + 2)
  const rest = all.slice(isIntact ? messageLines.length : 1)
  const isFrame = (line: string): boolean => FRAME_LINE.test(line) && !quoted.has(line.trim())
  const start = rest.findIndex(isFrame)
  const end = rest.findIndex((line, index) => index > start && !FRAME_LINE.test(line))
  return {
    lines: start < 0 ? [] : rest.slice(start, end < 0 ? undefined : end).filter(isFrame),
    // If `message` was changed after the stack was taken, we cannot tell where the frames begin.
    trusted: isIntact || opening === undefined || (opening !== '' && message.includes(opening)),
  }
}

/** Gives the frames of one request's errors, reading each source file once. */
export class FrameReader {
  readonly #scope: Scope
  readonly #files = new Map<string, string[] | undefined>()
  #excerptsLeft: number

  constructor(scope: Scope, withSource: boolean) {
    this.#scope = scope
    this.#excerptsLeft = withSource ? MAX_EXCERPTS : 0
  }

  framesOf(stack: string, message: string, mayReadSource: boolean): ErrorFrame[] {
    const { lines, trusted } = engineLines(stack, message)
    return stackFrames({ stack: lines.slice(0, MAX_FRAMES).join('\n') }).map((frame) => {
      const source = mayReadSource && trusted && frame.user && this.#excerpt(frame)
      return source ? { ...frame, source } : frame
    })
  }

  /** For an error whose stack has none of the user's frames. */
  borrowedFrames(thrown: unknown): ErrorFrame[] {
    return errorSites(thrown).map((site) => {
      const frame = { ...site, user: true, borrowed: true as const }
      const source = this.#excerpt(frame)
      return source ? { ...frame, source } : frame
    })
  }

  #excerpt({ file, line }: StackFrame): ErrorFrame['source'] {
    if (this.#excerptsLeft === 0) return undefined
    if (!this.#files.has(file)) this.#files.set(file, readLines(file))
    const lines = this.#files.get(file)
    if (!lines || line < 1 || line > lines.length) return undefined
    this.#excerptsLeft--
    const from = Math.max(line - 1 - CONTEXT_LINES, 0)
    // One line more, where the name of a secret on the first line may stand.
    const lead = Math.min(from, 1)
    const wanted = lines.slice(from - lead, line + CONTEXT_LINES).map((it) => it.slice(0, 2000))
    const shown = maskerOf(this.#scope)
      .maskSource(wanted)
      .slice(lead)
      .map((it) => (it.length > MAX_LINE_LENGTH ? `${it.slice(0, MAX_LINE_LENGTH)}…` : it))
    // The rules for other text would take `token = next` for a secret.
    const code = maskerOf(this.#scope).verbatim(shown.join('\n'))
    return { firstLine: from + 1, code: code as unknown as string }
  }
}

function readLines(file: string): string[] | undefined {
  if (!CODE_FILE.test(file) || !mayRead(file)) return undefined
  try {
    const stats = statSync(file)
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) return undefined
    return readFileSync(file, 'utf8')
      .trimEnd()
      .split(/\r\n?|\n/)
  } catch {
    // The source need not have been deployed with the code.
    return undefined
  }
}
