// A body is whatever a server or an app sent, so each field is read through one of these.

export type Fields = Record<string, unknown>

export const fieldsOf = (value: unknown): Fields =>
  typeof value === 'object' && value !== null ? (value as Fields) : {}

export const listOf = (value: unknown): Fields[] =>
  Array.isArray(value) ? value.map(fieldsOf) : []

export const stringOf = (value: unknown): string => (typeof value === 'string' ? value : '')

export const countOf = (value: unknown): number | undefined =>
  Number.isSafeInteger(value) && (value as number) >= 0 ? (value as number) : undefined

/** `undefined` if the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** The text of a message's content, which is a string or a list of parts. */
export function contentOf(content: unknown): string {
  if (typeof content === 'string') return content
  const textOf = ({ text, refusal, type }: Fields): string => {
    const given = text ?? refusal
    return typeof given === 'string' ? given : `[${stringOf(type).replace(/^input_|_url$/g, '')}]`
  }
  return listOf(content).map(textOf).join('\n')
}

/** A tool's arguments, which OpenAI sends as JSON in a string. */
export const argumentsOf = (given: unknown): unknown =>
  typeof given === 'string' ? (parseJson(given || '{}') ?? given) : (given ?? {})
