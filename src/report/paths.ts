import type { CallSite } from '../profiler/profile.ts'

const WINDOWS_PATH = /^([a-z]:[\\/]|\\\\)/i

/** On Windows, neither case nor the direction of a slash tells two paths apart. */
const comparable = (path: string): string =>
  WINDOWS_PATH.test(path) ? path.replaceAll('\\', '/').toLowerCase() : path

/** A path from the project's root, where it is inside it. */
export function pathFromRoot(root: string, file: string): string {
  const prefix = comparable(root).replace(/\/?$/, '/')
  return prefix !== '/' && comparable(file).startsWith(prefix) ? file.slice(prefix.length) : file
}

/** Puts a file's path in the place of `{file}` in the URL of an editor. */
export function withFile(template: string, file: string): string {
  const path = encodeURIComponent(file.replaceAll('\\', '/').replace(/\p{Cs}/gu, ''))
    .replaceAll('%2F', '/')
    // Only a Windows drive letter keeps its colon, so a file name cannot become the URL's scheme.
    .replace(/^([a-z])%3A/i, '$1:')
  const rooted = path.startsWith('/') ? path : `/${path}`
  return (
    template
      // In a file URL a drive is part of the path, and a network share's server is the host.
      .replace('file://{file}', () => (path.startsWith('//') ? `file:${path}` : `file://${rooted}`))
      .replace('file/{file}', () => `file${rooted}`)
      .replaceAll('{file}', () => path)
  )
}

const partsOf = (path: string): string[] => path.split(/[\\/]/).filter(Boolean)

/** Like `pathFromRoot`, but it also leads out of the root, unless the two share no folder. */
export function relativePath(file: string, root: string): string {
  const [from, to] = [partsOf(comparable(root)), partsOf(comparable(file))]
  let shared = 0
  while (shared < from.length && from[shared] === to[shared]) shared++
  if (shared === 0) return file
  return [...from.slice(shared).fill('..'), ...partsOf(file).slice(shared)].join('/')
}

/** `src/albums.ts:41`, or with no root `albums.ts:41`. */
export function siteName({ file, line }: CallSite, root?: string): string {
  return `${root === undefined ? partsOf(file).at(-1) : relativePath(file, root)}:${line}`
}

/** Makes the paths within a text relative, such as those of a logged stack. */
export function withoutRoot(text: string, root: string): string {
  // A root such as /app is also the start of many a URL's path.
  if (partsOf(root).length < 2) return text
  const folder = root.replace(/[\\/]+$/, '')
  return [`file://${folder}/`, `${folder}/`, `${folder}\\`].reduce(
    (rest, prefix) => rest.replaceAll(prefix, ''),
    text,
  )
}
