import { isMasked, isTruncated } from '../../src/report/exchange.ts'
import { writeForm } from './form.ts'
import type { ReplayPlan } from './plan.ts'

export interface ReplayRequest {
  method: string
  path: string
  headers: Headers
  /** As bytes, for which the browser adds no Content-Type of its own. */
  body: Blob | null
  credentials: RequestCredentials
}

/** What the user entered in the dialog, by the name of the control. */
export type Answers = Record<string, File | string | undefined>

/**
 * The request that a plan and the answers give. What is still unknown is left out. Where that
 * cannot be done, it throws an error that says what to change.
 */
export function buildRequest(plan: ReplayPlan, answers: Answers = {}): ReplayRequest {
  const path = String(answers.path ?? plan.path)
  if (isMasked(path)) throw new Error('Replace or remove "[masked]" in the URL.')
  if (plan.isPathTruncated && (path === plan.path || isTruncated(path)))
    throw new Error('Complete the URL.')
  const headers = new Headers(plan.headers)
  for (const [index, name] of plan.unknownHeaders.entries()) {
    const value = answers[`header-${index}`]
    if (value) headers.set(name, String(value))
  }
  const body = bodyOf(plan, answers, headers)
  return { method: plan.method, path, headers, body, credentials: plan.credentials }
}

/** The body to send. It also updates `headers` to describe that body. */
function bodyOf({ body }: ReplayPlan, answers: Answers, headers: Headers): Blob | null {
  if (body.kind === 'none') return null
  const type = headers.get('content-type') ?? ''
  if (body.kind === 'form') {
    const form = writeForm(body.parts, type, (index) => answers[`part-${index}`] || undefined)
    headers.set('content-type', form.contentType)
    return form.body
  }
  if (answers.file) return new Blob([answers.file])
  const recorded = (body.kind === 'text' ? body.text : body.start) ?? ''
  const edited = editedText(recorded, answers.body)
  const text = edited ?? (body.kind === 'text' ? recorded : '')
  if (isMasked(text)) throw new Error('Replace or remove "[masked]" in the body.')
  if (!text) {
    headers.delete('content-type')
    headers.delete('content-encoding')
    return null
  }
  if (edited && type) headers.set('content-type', type.replace(/(charset=)[^;]+/i, '$1utf-8'))
  return new Blob([text])
}

/**
 * The edited text, or `undefined` if unchanged. It restores the CRLFs that a text area turns into
 * LFs.
 */
function editedText(recorded: string, answer: Answers[string]): string | undefined {
  if (typeof answer !== 'string' || answer === recorded.replace(/\r\n?/g, '\n')) return undefined
  return recorded.includes('\r\n') ? answer.replaceAll('\n', '\r\n') : answer
}
