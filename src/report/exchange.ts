import type { RequestData } from '../../collectors/request/index.ts'
import type { Profile } from '../profiler/profile.ts'
import type { Snapshot } from '../snapshot/types.ts'

/** The HTTP request and response, as the request collector stored them. */
export type Exchange = Snapshot<RequestData>

/** `undefined` for a job or a command, and where the request collector is switched off. */
export const exchangeOf = (profile: Profile): Exchange | undefined =>
  profile.collectors.request as Exchange | undefined

/** One pair for each value, since a header or a query parameter can be given several times. */
export function pairsOf(record: Record<string, unknown> = {}): [name: string, value: string][] {
  return Object.entries(record).flatMap(([name, values]) =>
    [values]
      .flat()
      .flatMap((value): [string, string][] => (typeof value === 'string' ? [[name, value]] : [])),
  )
}

export const isMasked = (text: string): boolean => /(\[|%5B)masked(\]|%5D)/i.test(text)

/** Whether a snapshot has shortened this text. */
export const isTruncated = (text: string): boolean => /… \[\+\d+ characters\]$/.test(text)

/** Indents JSON without parsing it, which would round large numbers and fail on a preview. */
export function indentJson(text: string): string {
  let depth = 0
  const line = (): string => `\n${'  '.repeat(Math.min(Math.max(depth, 0), 40))}`
  return text.replace(/"(?:[^"\\]|\\.)*"?|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/gs, (token) => {
    if (token === '{' || token === '[') depth++
    else if (token === '}' || token === ']') {
      depth--
      return line() + token
    } else if (token !== ',')
      return token === ':' ? ': ' : token[0] === '"' ? token : token.replace(/\s/g, '')
    return token + line()
  })
}
