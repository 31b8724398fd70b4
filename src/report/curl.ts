import type { HttpCall } from '../../collectors/http/index.ts'
import type { Snapshot } from '../snapshot/types.ts'
import { type Exchange, isTruncated, pairsOf } from './exchange.ts'
import { type FormPart, readForm } from './form.ts'
import { CONTROL, ShellWriter } from './shell.ts'

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/
const SET_BY_CURL =
  /^(host|connection|content-length|transfer-encoding|accept-encoding|x-lantern-.*)$/
/** Stands for a body that was not recorded. */
const BODY_FILE = 'body.bin'

/** What a command is made from: an incoming request, or an outgoing call. */
interface SentRequest extends Pick<Exchange, 'method' | 'url'> {
  headers: Record<string, unknown>
  body: Snapshot<HttpCall>['requestBody']
  /** Its answer came by way of redirects. */
  redirected?: true | undefined
}

interface Command {
  text: string
  /** What the user must provide before running it. */
  variables: string[]
  files: string[]
  isPartial: boolean
}

/** The request chose the name, so it must not lead out of the current folder or to a hidden file. */
const localName = (filename: string): string =>
  filename
    .replace(/^.*[\\/]/s, '')
    .replace(/[^\p{L}\d_.-]/gu, '_')
    .replace(/^[.-]+/, '') || 'file'

function formOption(part: FormPart, shell: ShellWriter, files: string[]): string {
  const name = part.name.replaceAll('=', '%3D')
  if (part.filename === undefined) {
    // Unlike `-F`, this takes a value that starts with `@` or `<` as it is.
    return `--form-string ${shell.word(`${name}=${part.value ?? '[masked]'}`)}`
  }
  const file = localName(part.filename)
  const type = /^content-type:\s*([\w.+-]+\/[\w.+-]+)/im.exec(part.head)?.[1]
  files.push(file)
  return `-F ${shell.word(`${name}=@${file}${type ? `;type=${type}` : ''}`)}`
}

function commandOf({ method, url, headers, body, redirected }: SentRequest): Command {
  const shell = new ShellWriter()
  const files: string[] = []
  const contentType = `${headers['content-type'] ?? ''}`
  const isMultipart = /^multipart\/form-data/i.test(contentType)
  const form = isMultipart && body?.text ? readForm(body.text, contentType) : undefined
  // What cannot be read of a multipart body may hold placeholders.
  const text = (!isMultipart && body?.text) || undefined
  const hasBody = Boolean(text || form || body?.size || body?.gap)

  const address = /^https?:\/\//.test(url) ? url : `http://${url}`
  const parts = [`curl ${/[[\]{}]/.test(address) ? '--globoff ' : ''}${shell.word(address)}`]
  if (redirected) parts.push('-L')
  if (method === 'HEAD') parts.push('--head')
  else if (method !== (hasBody ? 'POST' : 'GET')) parts.push(`-X ${shell.word(method)}`)
  for (const [name, value] of pairsOf(headers)) {
    if (!HEADER_NAME.test(name) || SET_BY_CURL.test(name)) continue
    if (form && name === 'content-type') continue
    parts.push(`-H ${shell.word(value ? `${name}: ${value}` : `${name};`)}`)
  }
  if ('accept-encoding' in headers) parts.push('--compressed')
  // Otherwise curl would add a form Content-Type of its own.
  if (hasBody && !('content-type' in headers)) parts.push("-H 'content-type:'")

  const pipe = text && CONTROL.test(text) ? `${shell.printer(text)} | ` : ''
  if (form) {
    // A file input that was left empty has no file to name.
    const filled = form.parts.filter(
      ({ filename, value }) => filename !== '' || value === undefined,
    )
    parts.push(...filled.map((part) => formOption(part, shell, files)))
  } else if (text) parts.push(pipe ? '--data-binary @-' : `--data-raw ${shell.word(text)}`)
  else if (hasBody) {
    files.push(BODY_FILE)
    parts.push(`--data-binary @${BODY_FILE}`)
  }
  const isPartial = form
    ? !form.isComplete
    : Boolean(text && (body?.truncated || isTruncated(text)))
  return { text: pipe + parts.join(' \\\n  '), variables: shell.variables, files, isPartial }
}

/**
 * The request as a command for any POSIX shell, with a variable for each masked value. No text in
 * it can run, and curl reads only the uploads, from the current folder.
 */
export const curlCommand = (request: SentRequest): string => commandOf(request).text

/** What the command needs, and how it falls short of the request. */
export function curlCaveat(request: SentRequest): string {
  const { variables, files, isPartial } = commandOf(request)
  const caveats = [
    variables.length > 0 && `Set ${variables.join(', ')} in your shell first.`,
    files.length > 0 && `It sends ${files.join(', ')} from the current folder.`,
    isPartial && 'The body was not recorded in full.',
  ]
  return caveats.filter(Boolean).join(' ')
}

/** An outgoing call, as `curlCommand` takes it. */
export function requestOfCall(call: Snapshot<HttpCall>): SentRequest {
  const { method, url, requestHeaders, requestBody, redirected } = call
  const headers = { ...requestHeaders }
  // The type that `fetch` works out for itself is not among the headers on every runtime.
  if (requestBody?.contentType) headers['content-type'] ??= requestBody.contentType
  // The preview is decoded.
  if (requestBody?.text) delete headers['content-encoding']
  if (requestBody !== undefined) return { method, url, headers, redirected, body: requestBody }
  // Bodies were not recorded, so only the headers tell whether there was one.
  const hasBody = Number(headers['content-length']) > 0 || 'content-type' in headers
  const unseen = { contentType: null, size: 0, text: null, truncated: true, gap: 'unseen' } as const
  return { method, url, headers, redirected, body: hasBody && method !== 'GET' ? unseen : null }
}
