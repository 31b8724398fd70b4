import { worstFirst } from '../report/finding-order.ts'
import type { Finding, ProfileEntry, ProfileFinding } from './profile.ts'

const MAX_PER_COLLECTOR = 20
const MAX_LENGTHS = { type: 60, title: 200, detail: 1000, path: 1000 }

const isText = (value: unknown): value is string => typeof value === 'string' && value !== ''

function problemWith(finding: Partial<Finding> | null): string | undefined {
  const { type, level, title, detail, site } = finding ?? {}
  if (!isText(type) || !isText(title)) return 'needs a "type" and a "title", both strings'
  if (level !== 'warn' && level !== 'error') return `needs the "level" 'warn' or 'error'`
  if (detail != null && typeof detail !== 'string') return 'takes a string as its "detail"'
  if (site != null && !(isText(site.file) && Number.isInteger(site.line))) {
    return 'takes { file, line, column } as its "site", as scope.callSite() gives'
  }
  return undefined
}

/** The stored form of what a collector's `findings` returned. It throws if that is malformed. */
export function storedFindings(
  collector: string,
  findings: readonly Finding[],
  mask: (text: string) => string,
): ProfileFinding[] {
  if (!Array.isArray(findings as unknown)) {
    throw new TypeError('The findings function must return a list, which may be empty.')
  }
  for (const finding of findings) {
    const problem = problemWith(finding)
    if (problem) throw new TypeError(`A finding ${problem}.`)
  }
  // Masked before it is cut, since half a secret would not be recognised.
  const stored = (text: string, max: number): string => {
    const masked = mask(text)
    return masked.length > max ? `${Buffer.from(masked.slice(0, max - 1))}…` : masked
  }
  const sorted = findings.toSorted(worstFirst)
  const kept = sorted.slice(0, MAX_PER_COLLECTOR).map(
    ({ type, level, title, detail, site }): ProfileFinding => ({
      collector,
      type: stored(type, MAX_LENGTHS.type),
      level,
      title: stored(title, MAX_LENGTHS.title),
      ...(detail && { detail: stored(detail, MAX_LENGTHS.detail) }),
      ...(site && {
        site: {
          file: stored(site.file, MAX_LENGTHS.path),
          line: site.line,
          column: Number.isInteger(site.column) ? site.column : 1,
          ...(isText(site.function) && { function: stored(site.function, MAX_LENGTHS.title) }),
        },
      }),
    }),
  )
  for (const level of ['error', 'warn'] as const) {
    const omitted = sorted.slice(MAX_PER_COLLECTOR).filter((it) => it.level === level).length
    const title = `${omitted} more from this collector ${omitted === 1 ? 'is' : 'are'} not listed`
    if (omitted > 0) kept.push({ collector, type: 'omitted', level, title })
  }
  return kept
}

/** Makes each entry at least as amber or red as its collector's worst finding. */
export function colourEntries(entries: ProfileEntry[], findings: ProfileFinding[]): void {
  for (const { collector, level } of findings) {
    const entry = entries.find(({ name }) => name === collector)
    if (entry && entry.status !== 'error') entry.status = level
  }
}
