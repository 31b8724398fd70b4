import { type Exchange, isMasked, isTruncated } from '../../src/report/exchange.ts'
import { type FormPart, readForm } from '../../src/report/form.ts'

export type BodyPlan =
  | { kind: 'none' }
  /** All of it is known, apart from any masks. */
  | { kind: 'text'; text: string }
  /** A multipart body, of which some parts are not known. */
  | { kind: 'form'; parts: FormPart[] }
  /** It is not sent, unless the user gives a file or corrects `start`, the recorded text. */
  | { kind: 'lost'; start: string | undefined }

const LEFT_OUT = 'It is left out unless you'

/** What can be sent of the request's body, and a sentence for each thing that cannot. */
export function planBody(method: string, { body, headers }: Exchange): [BodyPlan, string[]] {
  const size = Math.max(body?.size ?? 0, Number(headers['content-length']) || 0)
  if (size === 0 && (body || !headers['transfer-encoding'])) return [{ kind: 'none' }, []]
  if (method === 'GET' || method === 'HEAD')
    return [{ kind: 'none' }, [`A browser cannot send a body with ${method}.`]]
  if (!body?.text) {
    const caveat = `The body was binary, compressed or unread, and was not recorded. ${LEFT_OUT} choose a file.`
    return [{ kind: 'lost', start: undefined }, [caveat]]
  }

  const contentType = body.contentType ?? ''
  const text = isTruncated(body.text)
    ? body.text.slice(0, body.text.lastIndexOf('… [+'))
    : body.text
  const isMultipart = /^multipart\//i.test(contentType)
  const form = isMultipart ? readForm(text, contentType) : undefined
  const isPartial = body.truncated || text !== body.text || body.size < size
  if (form && (isPartial || form.parts.some(({ value }) => value === undefined))) {
    const caveats = form.parts.filter(({ value }) => value === undefined).map(caveatOf)
    if (!form.isComplete)
      caveats.push('Only part of the body was recorded. Any later fields are left out.')
    return [{ kind: 'form', parts: form.parts }, caveats]
  }

  // A multipart body that cannot be parsed may hold placeholders, so it is not offered for editing.
  const lost: BodyPlan = { kind: 'lost', start: isMultipart ? undefined : text }
  const remedy = `${LEFT_OUT} ${isMultipart ? '' : 'correct it or '}choose a file.`
  if (isPartial) return [lost, [`Only part of the body was recorded. ${remedy}`]]
  if (isMangled(text, contentType, size))
    return [lost, [`The body was not UTF-8, so its bytes are not known. ${remedy}`]]
  const caveats = isMasked(text) ? ['The body has a masked value. Replace or remove it.'] : []
  return [{ kind: 'text', text }, caveats]
}

function caveatOf({ name, filename }: FormPart): string {
  return filename === undefined
    ? `The field "${name}" was masked, cut or binary. ${LEFT_OUT} fill it in.`
    : `The file "${filename}" of the field "${name}" was not recorded. ${LEFT_OUT} choose one.`
}

/** Whether encoding the text as UTF-8 would fail to give back the original bytes. */
function isMangled(text: string, contentType: string, size: number): boolean {
  const bytes = new TextEncoder().encode(text).length
  if (
    /charset="?(?!"|utf-?8)/i.test(contentType) &&
    (bytes > text.length || /utf/i.test(contentType))
  )
    return true
  // The length shows whether a U+FFFD replaced an invalid byte, unless masking has changed the
  // length.
  return isMasked(text) ? text.includes('\uFFFD') : bytes !== size
}
