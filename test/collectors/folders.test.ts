import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path/posix'
import { expect, test } from 'vitest'

/** Each import from one subfolder of `root` into another, as `from > to`. */
function importsBetweenFolders(root) {
  const folderOf = (path) => /^([\w-]+)\//.exec(path)?.[1]
  const files = readdirSync(root, { recursive: true }).map((file) => file.replaceAll('\\', '/'))
  const edges = new Set()
  for (const file of files.filter((name) => name.endsWith('.ts'))) {
    for (const [, path] of readFileSync(join(root, file), 'utf8').matchAll(/from '(\.[^']+)'/g)) {
      const [from, to] = [folderOf(file), folderOf(join(dirname(file), path))]
      if (from && to && from !== to) edges.add(`${from} > ${to}`)
    }
  }
  return [...edges]
}

test('no collector imports another', () => {
  const targets = importsBetweenFolders('collectors').map((edge) => edge.split(' > ')[1])
  // These two are no collectors: they hold the hooks that several share.
  expect([...new Set(targets)].sort()).toEqual(['bindings', 'patching'])
})

test("each of the db collector's folders imports only those before it", () => {
  const layers = 'sql packages record report explain hooks drivers unread discovery'.split(' ')
  const edges = importsBetweenFolders('collectors/db')
  expect(edges).toContain('drivers > hooks')
  const upward = edges.filter((edge) => {
    const [from, to] = edge.split(' > ').map((folder) => layers.indexOf(folder))
    return to < 0 || from < to
  })
  expect(upward).toEqual([])
})
