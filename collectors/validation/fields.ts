import { types } from 'node:util'
import { type Captured, MASK, type Scope } from '../../src/authoring/index.ts'
import type { Problem } from './problems.ts'

export interface FieldRow {
  /** `address.city` for a nested one. */
  name: string
  /** Absent if it was not sent. */
  submitted?: unknown
  /** Absent if the validator gave no value for it. */
  cleaned?: unknown
  errors: string[]
}

interface Field {
  path: string[]
  shown: Captured<unknown>
  /** Kept to find a secret's value in other fields and in messages. */
  text: string | undefined
}

/** The fields of one value by name, as they were when they were read. */
export type Fields = Map<string, Field>

export const MAX_FIELDS = 200
const MAX_DEPTH = 4
const MAX_MESSAGES = 20
const VALUE_LIMITS = { depth: 4, breadth: 50, stringLength: 1000, bytes: 4000 }

function isPlain(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return false
  return [Object.prototype, null].includes(Object.getPrototypeOf(value))
}

const own = (holder: unknown, key: string): PropertyDescriptor | undefined =>
  Object.getOwnPropertyDescriptor(Object(holder), key)

/** A file's details are behind getters, which a snapshot does not run. */
function describeFiles(value: unknown): unknown {
  if (Array.isArray(value) && value[0] instanceof Blob) return value.map(describeFiles)
  if (!(value instanceof Blob)) return value
  return { file: (value as File).name, type: value.type, size: value.size }
}

/** Objects are opened and lists are kept whole, apart from items that a problem points at. */
export function readFields(value: unknown, problems: Problem[], scope: Scope): Fields {
  const fields: Fields = new Map()
  function add(path: string[], found: unknown): void {
    const shown = scope.capture(describeFiles(found), VALUE_LIMITS)
    const text = typeof found === 'string' || typeof found === 'number' ? `${found}` : undefined
    // A cleaned secret is a new one, and a job or command has no request to learn any from.
    if (text && path.some((name) => scope.isSecret(name))) scope.addSecret(text)
    fields.set(path.join('.'), { path, shown, text })
  }
  function walk(path: string[], found: unknown): void {
    const keys = isPlain(found) && path.length < MAX_DEPTH ? Object.keys(found) : undefined
    if (keys && (keys.length > 0 || path.length === 0)) {
      for (const key of keys) walk([...path, key], own(found, key)?.value)
    } else if (found !== undefined) {
      if (fields.size < MAX_FIELDS * 2) add(path, found)
      else fields.set(path.join('.'), { path, shown: UNREAD, text: undefined })
    }
  }
  walk([], value)
  for (const { path } of problems.slice(0, MAX_FIELDS)) {
    const found = path.reduce((holder, key) => own(holder, key)?.value, value)
    if (path.length > 0 && found !== undefined) add(path, found)
  }
  return fields
}

/** Stands for a field that is past the limit, and is only counted. */
const UNREAD = '…' as unknown as Captured<unknown>

/** Schema libraries quote what they received, and the profiler hunts only for long secrets. */
function withoutSecrets(message: string, secrets: string[]): string {
  return secrets.reduce((text, secret) => {
    const literal = secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    return text.replace(new RegExp(`(?<![\\p{L}\\d])${literal}(?![\\p{L}\\d])`, 'gu'), MASK)
  }, message)
}

interface Sides {
  submitted: Fields
  cleaned: Fields
  problems: Problem[]
  /** Leaves out what the validator said nothing of, as for headers. */
  relevantOnly: boolean
  isSecret(name: string): boolean
}

/** One row for each field, in the order submitted. Past the limit, those with errors are kept. */
export function tabulate({ submitted, cleaned, problems, relevantOnly, isSecret }: Sides) {
  const isHidden = ({ path }: Field): boolean => path.some(isSecret)
  const values = [...submitted.values(), ...cleaned.values()]
  const secrets = values.flatMap((field) => (field.text && isHidden(field) ? [field.text] : []))
  const quotable = secrets.filter((secret) => secret.length <= 200).slice(0, MAX_MESSAGES)
  // A confirmation field has a password in it, whatever it is called.
  const show = (field: Field): unknown =>
    field.text !== '' && (isHidden(field) || secrets.includes(field.text as string))
      ? MASK
      : field.shown
  const messages = new Map<string, string[]>()
  for (const { path, message } of problems) {
    const list = messages.get(path.join('.')) ?? []
    if (list.length < MAX_MESSAGES) list.push(withoutSecrets(message.slice(0, 1000), quotable))
    messages.set(path.join('.'), list)
  }
  const errors = messages.get('') ?? []
  messages.delete('')
  const sent = relevantOnly ? [] : submitted.keys()
  const names = [...new Set([...sent, ...cleaned.keys(), ...messages.keys()])]
  if (names.length > MAX_FIELDS) names.sort((a, b) => +messages.has(b) - +messages.has(a))
  const fields = names.slice(0, MAX_FIELDS).map((name): FieldRow => {
    // Hono gives headers in lower case, whatever the schema calls them.
    const before = submitted.get(name) ?? (relevantOnly && submitted.get(name.toLowerCase()))
    const after = cleaned.get(name)
    return {
      name,
      ...(before && { submitted: show(before) }),
      ...(after && { cleaned: show(after) }),
      errors: messages.get(name) ?? [],
    }
  })
  return { errors, omittedFields: names.length - fields.length, fields }
}
