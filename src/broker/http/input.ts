import type { Context } from 'hono'
import { routePath } from '../../hono/match-result.ts'
import { type Entry, mergeFields, nestFields } from '../../input/fields.ts'
import { parseJson } from '../../input/json.ts'
import { parseUrlEncoded } from '../../input/urlencoded.ts'
import { isObject } from '../../options/rules.ts'
import type { Input } from '../calls/arguments.ts'
import { unreadable } from '../errors.ts'
import { readBody } from './body.ts'

/** With the value `q`, it says that `q` holds the arguments even if a parameter has that name. */
export const ARGUMENTS_HEADER = 'X-Valu-Arguments'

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
    else if (isObject(value)) input.named = mergeFields(input.named, value)
    else
      throw unreadable(`${subject} must be a JSON object of named values, or a list of arguments.`)
    input.json = text
  }

  function addFields(entries: Entry[]): void {
    const isQ = ([name]: Entry): boolean => !plainQ && name === 'q'
    const fields = nestFields(entries.filter((entry) => !isQ(entry)))
    if (Object.keys(fields).length > 0) input.named = mergeFields(input.named, fields)
    const [q, ...more] = entries.filter(isQ).map(([, value]) => value)
    if (q === undefined) return
    if (typeof q !== 'string' || more.length > 0) {
      throw unreadable('The field "q" must be given once, as JSON.')
    }
    addJson(q, 'The field "q"')
  }

  addFields(parseUrlEncoded(new TextEncoder().encode(new URL(c.req.url).search.slice(1))))
  const body = await readBody(c, maxBytes)
  if (body?.format === 'other') {
    throw unreadable(
      `The body's type is not supported. Send JSON with "Content-Type: application/json", or a form.`,
    )
  }
  if (body?.format === 'json') addJson(body.text, 'The body')
  else if (body) addFields(body.entries)
  return input
}
