// A browser writes a quote as %22 and leaves a backslash alone. Other clients write \".
const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:\\"(?!;|$)|[^"])*)"|([^;]*))/g

/** The parameters of a header such as `text/plain; charset="utf-8"`, by lower-case name. */
export function headerParameters(header = ''): Map<string, string> {
  const found = [...header.matchAll(PARAMETER)].map(
    ([, name = '', inQuotes, bare = '']): [string, string] => [
      name.toLowerCase(),
      inQuotes?.replaceAll('\\"', '"') ?? bare.trim(),
    ],
  )
  return new Map(found)
}
