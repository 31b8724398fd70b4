import { execFile, execFileSync } from 'node:child_process'
import { promisify } from 'node:util'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { curlCaveat, curlCommand } from '../../src/report/curl.ts'
import { lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const pieces = fc.constantFrom(
  ...'\'"\\$`!;&|<>*?~#%@(){}[] \n\r\t\x1b\x03\x7fa-0ż😀',
  '$(echo ran)',
  '\\c',
  '%s',
)
const text = fc.string({ unit: pieces, minLength: 1, maxLength: 12 })
const body = fc.string({ unit: fc.oneof(pieces, pieces, fc.constant('\0')), minLength: 1 })

/** Runs the command with a `curl` that prints its arguments, and then its input. */
function run(shell, command) {
  const script = `curl() { printf '%s\\0' "$#" "$@"; cat; }\n${command}`
  const [count, ...rest] = execFileSync(shell, ['-c', script], { input: '' }).toString().split('\0')
  return { words: rest.slice(0, Number(count)), input: rest.slice(Number(count)).join('\0') }
}

test.each(['sh', 'bash'])('%s reads back exactly what was quoted', (shell) => {
  fc.assert(
    fc.property(text, text, text, body, (method, path, header, sent) => {
      const url = `http://localhost/${path}.`
      const headers = { 'content-type': `${header}.` }
      const command = curlCommand({ method: `${method}.`, url, headers, body: { text: sent } })
      expect(command).not.toMatch(/(?!\n)\p{Cc}/u)
      const { words, input } = run(shell, command)
      const given = words.filter((word, at) => at > 0 || word !== '--globoff')
      const data = input ? ['--data-binary', '@-'] : ['--data-raw', sent]
      expect(given).toEqual([url, '-X', `${method}.`, '-H', `content-type: ${header}.`, ...data])
      expect(input || sent).toBe(sent)
    }),
    { seed: 7, numRuns: 100 },
  )
})

test('no part becomes an option or the name of a file', () => {
  const command = curlCommand({
    method: 'POST',
    url: '-K/file',
    headers: { '@file': 'x' },
    body: { text: '@file' },
  })
  expect(run('sh', command).words).toEqual([
    'http://-K/file',
    '-H',
    'content-type:',
    '--data-raw',
    '@file',
  ])
})

test('real curl repeats the request', async () => {
  const received = []
  const app = lanternApp().put('/items', async (c) => {
    received.push([c.req.url, c.req.header('x-note'), c.req.header('x-empty'), await c.req.text()])
    return c.text('ok')
  })
  const site = await serveApp(app)
  const init = {
    method: 'PUT',
    headers: { 'x-note': `it's "$HOME"`, 'x-empty': '' },
    body: "@a'\r\nż",
  }
  const { collectors } = await site.profile('/items?ids[]=1', init)
  await promisify(execFile)('sh', ['-c', `${curlCommand(collectors.request)} --noproxy '*'`])
  expect(received[1]).toEqual(received[0])
  expect(curlCaveat(collectors.request)).toBe('')
})

test('says when the command is not the whole request', () => {
  const request = {
    method: 'POST',
    url: 'http://localhost/',
    headers: { authorization: '[masked]' },
  }
  expect(curlCaveat({ ...request, body: { size: 9, text: null, truncated: true } })).toBe(
    'Replace each [masked] with the real value. The body was not recorded in full.',
  )
})
