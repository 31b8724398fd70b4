import { win32 } from 'node:path'
import { expect, test } from 'vitest'
import { pathFromRoot, withFile } from '../../src/report/paths.ts'

const file = win32.join('C:\\', 'Shop (1)', 'src', 'a.ts')

test.each(['C:\\Shop (1)', 'c:\\Shop (1)', 'c:/shop (1)/', 'C:\\'])(
  'a file is inside %s',
  (root) => {
    expect(pathFromRoot(root, file)).toBe(win32.relative(root, file))
  },
)

test.each([
  ['D:\\Shop (1)', file],
  ['C:\\Shop', file],
  ['/App', '/app/a.ts'],
])('%s does not hold %s', (root, path) => {
  expect(pathFromRoot(root, path)).toBe(path)
})

test.each([
  ['subl://open?url=file://{file}', file, 'subl://open?url=file:///C:/Shop%20(1)/src/a.ts'],
  ['subl://open?url=file://{file}', '/app/a.ts', 'subl://open?url=file:///app/a.ts'],
  ['subl://open?url=file://{file}', '\\\\nas\\app\\a.ts', 'subl://open?url=file://nas/app/a.ts'],
  ['vscode://file/{file}', '\\\\nas\\app\\a.ts', 'vscode://file//nas/app/a.ts'],
])('%s opens %s', (template, path, url) => {
  expect(withFile(template, path)).toBe(url)
})
