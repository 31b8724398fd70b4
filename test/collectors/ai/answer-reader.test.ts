import fc from 'fast-check'
import { expect, test } from 'vitest'
import { AnswerReader } from '../../../collectors/ai/answer-reader.ts'
import { FORMATS } from '../../../collectors/ai/formats/index.ts'
import { ANSWERS, eventText } from '../../support/model-answers.ts'

function read(text, sizes = [Number.POSITIVE_INFINITY], limit = 1000) {
  const reader = new AnswerReader(limit)
  const bytes = Buffer.from(text)
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const size = sizes[turn % sizes.length]
    reader.write(bytes.subarray(at, at + size))
    at += size
  }
  reader.end()
  return reader.answer
}

test('an answer reads the same in any format, with any line ending and any chunking', () => {
  const example = fc.record({
    api: fc.constantFrom(...Object.keys(ANSWERS)),
    words: fc.array(fc.string({ unit: 'binary' }), { maxLength: 8 }),
    usesTool: fc.boolean(),
    input: fc.integer({ min: 2, max: 1e6 }),
    output: fc.nat(),
    newline: fc.constantFrom('\n', '\r\n', '\r', undefined),
    sizes: fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 }),
    limit: fc.integer({ min: 15, max: 100 }),
  })
  const check = ({ api, newline, sizes, limit, ...said }) => {
    const { body, events } = ANSWERS[api](said)
    const stream = events.map((event) => `: ping${newline}${eventText(event, newline)}`).join('')
    const answer = read(newline ? stream : JSON.stringify(body), sizes, limit)
    const text = said.usesTool ? '' : said.words.join('')
    expect(answer).toMatchObject({
      model: 'mock-1-2026',
      output: text.slice(0, limit),
      isTruncated: text.length > limit,
      isDone: Boolean(newline),
      error: undefined,
      usage: { inputTokens: said.input, outputTokens: said.output },
    })
    const tool = { id: 'call_1', name: 'weather', input: { city: 'Oslo' } }
    expect(answer.toolCalls).toEqual(said.usesTool ? [tool] : [])
  }
  fc.assert(fc.property(example, check), { seed: 18, numRuns: 400 })
})

test('no JSON makes a format throw, or invent a count', () => {
  const names = `type object choices delta message content usage output response item tool_calls
    function index text messages input role system error content_block`.split(/\s+/)
  const types = ['message', 'message_start', 'message_delta', 'response.completed', 'tool_result']
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(null, true, -1, 'chat.completion', 'function_call', ...types),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom(...names), tie('value'), { maxKeys: 6 }),
    ),
  }))
  const check = (fields) => {
    const { answer } = new AnswerReader(100)
    for (const format of FORMATS) {
      format.messagesOf(fields)
      format.read(fields, answer)
    }
    expect(answer.usage).toEqual({})
  }
  const fields = fc.dictionary(fc.constantFrom(...names), value)
  fc.assert(fc.property(fields, check), { seed: 18, numRuns: 400 })
})

test('an event may have several data lines, and the last needs no blank line', () => {
  expect(read('data: {"choices":\ndata:[{"delta":{"content":"a"}}]}').output).toBe('a')
})
