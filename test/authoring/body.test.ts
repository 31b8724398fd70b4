import fc from 'fast-check'
import { expect, test } from 'vitest'
import { textOf } from '../../src/authoring/body.ts'

test('a preview that is cut within a character ends before that character', () => {
  const property = fc.property(fc.string({ unit: 'binary', maxLength: 8 }), (text) => {
    const bytes = Buffer.from(`\uFEFF${text}`)
    for (let end = 0; end <= bytes.length; end++) {
      const start = bytes.subarray(0, end)
      const expected = new TextDecoder('utf-8', { ignoreBOM: true }).decode(start, { stream: true })
      expect(textOf({ start, size: 100, truncated: true }, 'text/plain')).toBe(expected)
    }
  })
  fc.assert(property, { seed: 20, numRuns: 40 })
})
