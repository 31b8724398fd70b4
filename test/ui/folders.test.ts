import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path/posix'
import { expect, test } from 'vitest'

/** Each folder of ui/ may import only those before it, so there can be no cycle. */
const ORDER =
  'client kit hooks host panels compare replay recheck export workspace full-page bar'.split(' ')

function importsIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'))
  return names.flatMap((name) => {
    const file = join(folder, name.replaceAll('\\', '/'))
    const found = readFileSync(file, 'utf8').matchAll(/(?:from |import\()'([^']+)'/g)
    return [...found].map(([, path]) => (path.startsWith('.') ? join(dirname(file), path) : path))
  })
}

test('no folders of the UI import each other', () => {
  const folders = readdirSync('ui', { withFileTypes: true }).filter((it) => it.isDirectory())
  expect(folders.map(({ name }) => name).sort()).toEqual(ORDER.toSorted())
  for (const [index, folder] of ORDER.entries()) {
    const later = ORDER.slice(index + 1).map((name) => `ui/${name}/`)
    const wrong = importsIn(`ui/${folder}`).filter((path) =>
      later.some((it) => path.startsWith(it)),
    )
    expect(wrong, folder).toEqual([])
  }
})

test('src/report imports no browser code and no package', () => {
  const imports = importsIn('src/report')
  expect(imports.length).toBeGreaterThan(0)
  expect(imports.filter((path) => !/^(src|collectors)\//.test(path))).toEqual([])
})
