import { win32 } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { comparablePath } from '../../src/stack/own-files.ts'
import { parseStack } from '../../src/stack/parse.ts'

test('a frame gives its whole path, whatever the folder is called', () => {
  const folders = fc.oneof(fc.constant('shop (1)'), fc.stringMatching(/^[a-c ():\d]{1,12}$/))
  const roots = fc.constantFrom('/', 'file:///', 'C:\\')
  const check = (root, folder) => {
    const site = { file: `${root}${folder}/routes.cjs`, line: 3, column: 7 }
    const place = `${site.file}:3:7`
    const stack = `Error\n    at ${place}\n    at async ${place}\n    at async list (${place})`
    expect(parseStack(stack)).toEqual([site, site, { ...site, function: 'list' }])
  }
  fc.assert(fc.property(roots, folders, check), { seed: 1 })
})

test('the case of a drive letter does not tell two paths apart', () => {
  expect(comparablePath(win32.join('C:\\', 'Shop', 'a.ts'))).toBe(comparablePath('c:/Shop/a.ts'))
})
