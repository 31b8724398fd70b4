import { readdirSync, statSync } from 'node:fs'
import { isAbsolute, join, parse, sep } from 'node:path'

export const isPattern = (text: string): boolean => /[*?]|\{.*\}/.test(text)

/**
 * The files that match, in a promised order: alternatives in braces as written, then by name. So
 * `{,*.}global.*` gives `global.json` before `db.global.json`. Glob libraries do not keep that.
 */
export function glob(pattern: string, root: string): string[] {
  const files = expandBraces(pattern).flatMap((each) => {
    const start = isAbsolute(each) ? parse(each).root : ''
    const segments = each.slice(start.length).split(sep === '/' ? '/' : /[\\/]/)
    return segments.reduce(
      (folders, segment) => folders.flatMap((folder) => step(folder, segment)),
      [start || root],
    )
  })
  return [...new Set(files)].filter((file) => statOf(file)?.isFile())
}

function expandBraces(pattern: string): string[] {
  const open = pattern.indexOf('{')
  const choices: string[] = []
  for (let at = open, from = open + 1, depth = 0; open >= 0 && at < pattern.length; at++) {
    if (pattern[at] === '{') depth++
    if (pattern[at] === '}') depth--
    if (depth === 0 || (depth === 1 && pattern[at] === ',')) {
      choices.push(pattern.slice(from, at))
      from = at + 1
    }
    if (depth === 0) {
      const [before, after] = [pattern.slice(0, open), pattern.slice(from)]
      return choices.flatMap((choice) => expandBraces(before + choice + after))
    }
  }
  return [pattern]
}

function statOf(path: string) {
  try {
    return statSync(path)
  } catch (cause) {
    if (/^(ENOENT|ENOTDIR)$/.test(Object(cause).code)) return undefined
    throw cause
  }
}

function step(folder: string, segment: string): string[] {
  if (!/[*?]/.test(segment)) return [join(folder, segment)]
  if (!statOf(folder)?.isDirectory()) return []
  const entries = readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name[0] !== '.' || segment[0] === '.')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
  if (segment === '**') {
    const below = entries.filter((entry) => entry.isDirectory() && entry.name !== 'node_modules')
    return [folder, ...below.flatMap(({ name }) => step(join(folder, name), segment))]
  }
  const source = segment
    .replace(/[^\w*?]/g, '\\$&')
    .replace(/[*?]/g, (wild) => (wild === '*' ? '.*' : '.'))
  const matcher = new RegExp(`^${source}$`)
  return entries.filter(({ name }) => matcher.test(name)).map(({ name }) => join(folder, name))
}
