import type { HeaderValues } from './data.ts'

/** Headers from a flat list of names and values, an object, or the text of a header block. */
export function headersFrom(raw: unknown): HeaderValues {
  let flat: unknown[]
  if (Array.isArray(raw)) flat = raw
  else if (typeof raw === 'string') {
    flat = [...raw.matchAll(/^([^:\s]+): ?(.*)$/gm)].flatMap((found) => found.slice(1))
  } else flat = Object.entries(raw ?? {}).flat()

  const headers = new Map<string, string[]>()
  for (let at = 0; at + 1 < flat.length; at += 2) {
    const name = String(flat[at]).toLowerCase()
    headers.set(name, [...(headers.get(name) ?? []), ...[flat[at + 1]].flat().map(String)])
  }
  return Object.fromEntries(
    [...headers].map(([name, values]) => [name, values.length === 1 ? `${values[0]}` : values]),
  )
}

/** Why a call failed. `fetch` keeps that in the cause, and a host with two addresses in a list. */
export function reasonOf(thrown: unknown): string {
  if (typeof thrown === 'string') return thrown.slice(0, 1000)
  if (!(thrown instanceof Error)) return 'The call was aborted.'
  const error = thrown.message === 'fetch failed' && thrown.cause ? thrown.cause : thrown
  const { message, code, name, errors } = Object(error)
  return String(message || errors?.[0]?.message || code || name).slice(0, 1000)
}
