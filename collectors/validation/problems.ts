/** One error message, and the keys that lead to its field. None lead to the input as a whole. */
export interface Problem {
  path: string[]
  message: string
}

const isText = (value: unknown): value is string => typeof value === 'string'

function fromIssue(issue: unknown): Problem[] {
  if (isText(issue)) return [{ path: [], message: issue }]
  const { message, field, path = field ?? [] } = Object(issue)
  const steps: unknown[] = isText(path) ? path.split('.') : Array.from(path)
  const keys = steps.map((step) => String(typeof step === 'object' ? Object(step).key : step))
  return isText(message) ? [{ path: keys, message }] : []
}

function fromFields(fields: object): Problem[] {
  return Object.entries(fields).flatMap(([name, messages]) =>
    [messages].flat().flatMap((message) => (isText(message) ? [{ path: [name], message }] : [])),
  )
}

/**
 * An object that inherits from a result, to read it without changing it. Zod 3's `error` getter
 * caches its value on `this`, which would then show in the app's reply.
 */
export function viewOf(outcome: unknown) {
  const object = Object(outcome)
  return Object.getPrototypeOf(object) === Object.prototype ? Object.create(object) : object
}

/**
 * The errors in a schema's result, in a thrown error, or in a reply of one of the usual shapes:
 * `issues`, `errors` by field or as a list, `error`, `message`, or plain text.
 */
export function problemsIn(outcome: unknown, depth = 0): Problem[] {
  if (isText(outcome)) return outcome ? [{ path: [], message: outcome }] : []
  if (Array.isArray(outcome)) return Array.from(outcome).flatMap(fromIssue)
  if (typeof outcome !== 'object' || outcome === null || depth > 2) return []
  const { issues } = Object(outcome)
  if (Array.isArray(issues)) return problemsIn(issues)
  const { fieldErrors, formErrors, errors, error, message } = viewOf(outcome)
  if (fieldErrors) return [...problemsIn(formErrors), ...fromFields(fieldErrors)]
  const isByField = errors && typeof errors === 'object' && !Array.isArray(errors)
  if (isByField && !errors.fieldErrors) return fromFields(errors)
  return problemsIn(errors ?? error ?? message, depth + 1)
}
