import { execFile, execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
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
    'Set LANTERN_AUTHORIZATION in your shell first. It sends body.bin from the current folder.',
  )
})

/** Sends the request, then runs its command with these variables. Gives what the app got each time. */
async function repeated(path, init, variables) {
  const cwd = mkdtempSync(join(tmpdir(), 'lantern-curl-'))
  onTestFinished(() => rmSync(cwd, { recursive: true }))
  writeFileSync(join(cwd, 'cat.png'), 'PIXELS')
  const received = []
  const app = lanternApp().post('/*', async (c) => {
    const isForm = c.req.header('content-type').startsWith('multipart')
    const { photo, ...fields } = isForm ? await c.req.parseBody() : { text: await c.req.text() }
    const file = photo && [photo.name, photo.type, await photo.text()]
    received.push([c.req.url, c.req.header('authorization'), c.req.header('cookie'), fields, file])
    return c.text('ok')
  })
  const { collectors } = await (await serveApp(app)).profile(path, { method: 'POST', ...init })
  const command = curlCommand(collectors.request)
  expect(command).not.toMatch(/masked|\[file\]/)
  const env = { PATH: process.env.PATH, ...variables }
  await promisify(execFile)('sh', ['-c', `${command} --noproxy '*'`], { cwd, env })
  return received
}

test.each(['', '\r\n'])(
  'a variable stands for each masked value, with the line end %j',
  async (end) => {
    const headers = { authorization: 'Bearer a$b', cookie: 'theme=dark; sid=s1' }
    const [original, again] = await repeated(
      '/in?token=t1',
      { headers, body: `{"newPassword":"it's","token":"t2"}${end}` },
      {
        LANTERN_TOKEN: 't1',
        LANTERN_AUTHORIZATION: 'Bearer a$b',
        LANTERN_SID: 's1',
        LANTERN_NEW_PASSWORD: "it's",
        LANTERN_TOKEN_2: 't2',
      },
    )
    expect(again).toEqual(original)
  },
)

test('an upload is sent from a file', async () => {
  const form = new FormData()
  form.append('title', '@cat.png')
  form.append('password', 'p1')
  form.append('photo', new File(['PIXELS'], 'cat.png', { type: 'image/png' }))
  const [original, again] = await repeated('/', { body: form }, { LANTERN_PASSWORD: 'p1' })
  expect(again).toEqual(original)
})

test("an upload's name cannot lead out of the current folder", () => {
  const text =
    '--b\r\nContent-Disposition: form-data; name="f"; filename="../.env;x,y"\r\n\r\n[file]\r\n--b--\r\n'
  const headers = { 'content-type': 'multipart/form-data; boundary=b' }
  const command = curlCommand({ method: 'POST', url: 'http://localhost/', headers, body: { text } })
  expect(run('sh', command).words).toEqual(['http://localhost/', '-F', 'f=@env_x_y'])
})
