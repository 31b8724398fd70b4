import type { Context } from 'hono'
import { routePath } from '../../hono/match-result.ts'
import { isObject } from '../../options/rules.ts'
import type { Input } from '../calls/arguments.ts'
import { unreadable } from '../errors.ts'
import { checkName, parseJson } from '../json.ts'
import { readBody } from './body.ts'

export interface RequestInput extends Input {
  /** The text of the last JSON that was read. */
  json: string | undefined
}

/** The path from the service's name on, wherever the routes are mounted. */
export function pathSegments(c: Context): string[] {
  const mounted =
    routePath(c)
      .replace(/\{.*?\}(?=\/)/g, '')
      .split('/').length - 2
  const count = c.req.path.split('/').length - mounted
  // From the URL, since `c.req.path` is partly decoded, and nothing may be decoded twice.
  const segments = new URL(c.req.url).pathname.split('/').slice(-count)
  if (segments.at(-1) === '') segments.pop()
  try {
    return segments.map(decodeURIComponent)
  } catch {
    throw unreadable('The path has a bad percent-escape.')
  }
}

/**
 * Reads the query and then the body, and the later wins. `plainQ` is for an operation with a
 * parameter named `q`, whose value is then not taken for JSON.
 */
export async function readInput(
  c: Context,
  maxBytes: number,
  plainQ = false,
): Promise<RequestInput> {
  const input: RequestInput = { positional: [], named: undefined, json: undefined }

  function addJson(text: string, subject: string): void {
    const value = parseJson(text, subject)
    if (Array.isArray(value)) input.positional = value
    else if (isObject(value)) input.named = { ...input.named, ...value }
    else
      throw unreadable(`${subject} must be a JSON object of named values, or a list of arguments.`)
    input.json = text
  }

  function addFields(pairs: Iterable<[string, unknown]>): void {
    const fields = groupFields(pairs)
    const q = plainQ ? undefined : fields.get('q')
    if (q !== undefined) fields.delete('q')
    if (fields.size > 0) input.named = { ...input.named, ...Object.fromEntries(fields) }
    if (q === undefined) return
    if (typeof q !== 'string') throw unreadable('The field "q" must be given once, as JSON.')
    addJson(q, 'The field "q"')
  }

  addFields(new URL(c.req.url).searchParams)
  const body = await readBody(c, maxBytes)
  if (body && 'json' in body) addJson(body.json, 'The body')
  else if (body) addFields(body.form)
  return input
}

/** A name that is repeated, or ends in `[]`, gives a list. */
function groupFields(pairs: Iterable<[string, unknown]>): Map<string, unknown> {
  const fields = new Map<string, unknown>()
  for (const [field, value] of pairs) {
    const name = field.replace(/\[\]$/, '')
    checkName(name, value)
    const earlier = fields.get(name)
    if (Array.isArray(earlier)) earlier.push(value)
    else if (earlier !== undefined) fields.set(name, [earlier, value])
    else fields.set(name, name === field ? value : [value])
  }
  return fields
}
