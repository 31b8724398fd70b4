import { checkPath } from './field-names.ts'
import { InputError } from './input-error.ts'

const MAX_DEPTH = 100

/** Parses untrusted JSON. `subject` names it in errors, such as "The body". */
export function parseJson(text: string, subject: string): unknown {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch (error) {
    // V8 quotes the text around the fault, which may be a password.
    const reason = (error as Error).message.replace(/, (\.\.\.)?".*/s, '.')
    throw new InputError(`${subject} is not valid JSON.`, 400, reason)
  }
  inspect(value, subject, 0)
  return value
}

function inspect(value: unknown, subject: string, depth: number): void {
  if (typeof value !== 'object' || value === null) return
  if (depth >= MAX_DEPTH) throw new InputError(`${subject} is nested more than ${MAX_DEPTH} deep.`)
  if (Array.isArray(value)) {
    for (const item of value) inspect(item, subject, depth + 1)
    return
  }
  for (const [name, item] of Object.entries(value)) {
    checkPath(Object.hasOwn(Object(item), 'prototype') ? [name, 'prototype'] : [name], name)
    inspect(item, subject, depth + 1)
  }
}
