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
