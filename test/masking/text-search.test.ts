import fc from 'fast-check'
import { expect, test } from 'vitest'
import { TextSearch } from '../../src/masking/known/text-search.ts'

const textOf = (lengths) => fc.string({ unit: fc.constantFrom('a', 'b', '€', '😀'), ...lengths })

test('finds what `includes` finds, wherever it stands', () => {
  const sought = fc.array(textOf({ minLength: 4, maxLength: 50, size: 'max' }), {
    minLength: 1,
    maxLength: 4,
  })
  const around = textOf({ maxLength: 70, size: 'max' })
  const property = fc.property(sought, around, around, fc.nat(), (texts, before, after, pick) => {
    const search = new TextSearch(texts)
    const one = texts[pick % texts.length]
    for (const middle of [one, one.slice(1), one.slice(0, -1), '']) {
      const text = before + middle + after
      expect(search.isAnyIn(text)).toBe(texts.some((each) => text.includes(each)))
    }
  })
  fc.assert(property, { seed: 20, numRuns: 1000 })
})
