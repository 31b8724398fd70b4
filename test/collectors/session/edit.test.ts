import fc from 'fast-check'
import { expect, test } from 'vitest'
import { applyEdit, parseEdit } from '../../../collectors/session/edit.ts'

const name = fc.string().filter((it) => it !== '__proto__')
const json = fc.jsonValue({ maxDepth: 2 }).map((it) => JSON.parse(JSON.stringify(it)))

test('an edit changes its own path alone, and leaves the original as it was', () => {
  fc.assert(
    fc.property(json, json, name, json, (sibling, item, added, value) => {
      const values = { sibling, list: [item, {}] }
      const text = JSON.stringify(values)
      const path = ['list', 1, added]
      const edited = applyEdit(values, parseEdit({ op: 'add', path, value }))
      expect(edited.sibling).toBe(sibling)
      expect(edited.list[0]).toBe(item)
      expect(Object.entries(edited.list[1])).toEqual([[added, value]])
      expect(JSON.stringify(applyEdit(edited, parseEdit({ op: 'delete', path })))).toBe(text)
      expect(JSON.stringify(values)).toBe(text)
    }),
    { seed: 4 },
  )
})

test.each(['length', '5', '-1', 'name'])('a list takes no "%s"', (index) => {
  const edit = parseEdit({ op: 'set', path: ['list', index], value: 0 })
  expect(() => applyEdit({ list: [1] }, edit)).toThrow(`no "list.${index}"`)
})
