import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { memoryStore } from 'hono-lantern'
import { expect, test } from 'vitest'
import { findStoreFolder } from '../../src/cli/file-history.ts'
import { main } from '../../src/cli/main.ts'
import { defaultDir } from '../../src/stores/file/default-dir.ts'
import { runQueries } from '../report/runs.ts'
import { scratchFolder } from '../support/scratch.ts'
import { startSite } from './site.ts'

const ROUTES = {
  '/ok': (c) => c.text('ok'),
  '/albums': (c) => {
    runQueries(Number(c.req.query('n') ?? 25))
    return c.json([])
  },
  '/echo': async (c) =>
    c.text(`${c.req.header('content-type')} ${c.req.header('x-a')} ${await c.req.text()}`),
  '/moved': (c) => c.redirect('/ok'),
}
const failure = (code, text) => ({ code, stderr: expect.stringContaining(text) })

function newProject(parent = scratchFolder()) {
  mkdirSync(join(parent, 'node_modules'), { recursive: true })
  writeFileSync(join(parent, 'package.json'), '{}')
  return parent
}

test('showing a collector that failed is a failure, and no wrong use', async () => {
  const collect = () => {
    throw new Error('No stock')
  }
  const collectors = { stock: { name: 'stock', collect } }
  const { cli, visit } = await startSite(ROUTES, { collectors })
  expect(await cli('show', await visit('/ok'), 'stock')).toEqual(failure(1, 'No stock'))
})

test('list, show and compare read the store after the server has gone', async () => {
  const { cli, visit, close } = await startSite(ROUTES)
  const [few, many] = [await visit('/albums?n=2'), await visit('/albums')]
  await visit('/ok')
  await close()

  expect((await cli('list')).stdout.split('\n')).toHaveLength(3)
  expect((await cli('list', '--problems')).stdout).toMatch(
    /^- \w{8} GET \/albums → 200 in .*, 25 queries: `N\+1: same query 25 times` at test\/report\/runs\.ts:\d+$/,
  )
  expect((await cli('list', '--limit=1')).stdout).toContain('2 more left out: add `--offset 1`')
  expect(await cli('list', '--status', '5xx')).toEqual({
    code: 0,
    stdout: 'None of the 3 recorded requests matches.',
  })
  expect(JSON.parse((await cli('list', '--path', 'albums', '--json')).stdout).total).toBe(2)

  expect((await cli('show', 'last')).stdout).toMatch(/^# GET \/ok → 200/)
  expect((await cli('show', many.slice(0, 8), 'db')).stdout).toContain('WHERE id = 24')
  expect(JSON.parse((await cli('show', many, '--json')).stdout).findings).toMatchObject([
    { type: 'n+1' },
  ])
  expect(await cli('show', 'nope')).toEqual(failure(1, 'There is no profile "nope"'))
  expect(await cli('show', 'last', 'log')).toEqual(failure(2, 'Did you mean "logs"?'))
  expect(await cli('show', 'last', 'nope')).toEqual(failure(2, 'no collector "nope". It has:'))

  expect(await cli('compare', few, many)).toEqual({
    code: 1,
    stdout: expect.stringMatching(/^# Worse.*\*\*Worse:\*\* 2 → 25 queries.*2 → 25: select name/is),
  })
  expect((await cli('compare', many, few)).code).toBe(0)
  expect((await cli('compare', few, few)).stdout).toMatch(/^# No change/)
  expect(await cli('request', '/ok', '--wait', '0')).toEqual(
    failure(1, 'Nothing is listening at http://127.0.0.1:'),
  )
})

test('request goes to the recorded address, and nowhere else', async () => {
  const { cli, visit, seen } = await startSite(ROUTES, { allow: { hosts: ['shop.test'] } })
  await visit('/ok', { headers: { host: 'shop.test' } })
  expect(await cli('request', '/ok')).toEqual(failure(1, 'No recent profile has a local address'))

  await visit('/ok')
  const echo = await cli('request', 'put', '/echo', '-H', 'X-A: b', '-d', '{"a":1}')
  expect(echo).toEqual({ code: 0, stdout: expect.stringContaining('application/json b {"a":1}') })
  expect((await cli('request', '/echo', '-d', 'a=1')).stdout).toContain('urlencoded undefined a=1')
  expect((await cli('request', '/moved')).stdout).toContain('Location: /ok')
  await cli('request', '//shop.test/a')
  expect(seen.slice(2)).toEqual(['PUT /echo', 'POST /echo', 'GET /moved', 'GET //shop.test/a'])
})

test('--url asks a running server, whatever its store and path', async () => {
  const { url } = await startSite(ROUTES, {
    store: memoryStore(),
    path: '/debug',
    match: (c) => c.req.path !== '/ok',
  })
  const cli = (...args) => main([...args, '--url', `${url}/debug`], process.cwd())
  expect(await cli('list')).toEqual(failure(1, 'There are no profiles yet'))
  expect((await cli('request', '/albums')).stdout).toMatch(/N\+1.* at test\/report\/runs\.ts/)
  expect(await cli('check')).toEqual({
    code: 0,
    stdout: 'Checked 1 request: no change. The app has not restarted since the last run.',
  })
  expect(await cli('request', '/ok')).toEqual(failure(1, 'answered 200, but made no profile'))
  expect(await main(['list', '--url', url], process.cwd())).toEqual(
    failure(1, 'Lantern does not answer'),
  )
})

test.each([
  ['list', 1, 'There are no profiles for the app in'],
  ['check', 1, 'There are no profiles for the app in'],
  ['', 2, 'Usage: hono-lantern <command>'],
  ['lst', 2, 'Did you mean "list"?'],
  ['constructor', 2, 'There is no command'],
  ['list --problem', 2, 'Did you mean "--problems"?'],
  ['list --slow fast', 2, '--slow takes a whole number'],
  ['list --path --json', 2, '--path needs a value'],
  ['list --json=1', 2, '--json takes no value'],
  ['list --status 5', 2, 'must look like 404 or 4xx'],
  ['list --url localhost:3000', 2, '--url takes an address'],
  ['list --dir missing', 2, '--dir takes a folder'],
  ['list extra', 2, 'one argument too many'],
  ['compare last', 2, '<after> is missing'],
  ['request albums', 2, 'must start with a slash'],
  ['request GET / -d a', 2, 'A GET has no body'],
  ['check -H token', 2, 'A header must look like'],
])('"%s" exits with %i: %s', async (line, code, text) => {
  expect(await main(line.split(' ').filter(Boolean), newProject())).toEqual(failure(code, text))
})

test('a command explains its flags', async () => {
  const { code, stdout } = await main(['request', '--help'], '.')
  expect(code).toBe(0)
  expect(stdout).toMatch(/request \[method\] <path>.*-H, --header TEXT.*--json/s)
})

test("the store is found from a subfolder, and for an app started at its workspace's root", () => {
  const workspace = newProject()
  const app = newProject(join(workspace, 'api'))
  const store = defaultDir(join(app, 'src/index.ts'), workspace)
  expect(findStoreFolder(app)).toBeUndefined()
  mkdirSync(store, { recursive: true })
  writeFileSync(join(store, 'profiles-1-a.jsonl'), '')
  expect([app, join(app, 'src')].map(findStoreFolder)).toEqual([store, store])
})

test("skill adds to the user's files once, and overwrites nothing", async () => {
  const project = newProject()
  const read = (name) => readFileSync(join(project, name), 'utf8')
  const file = '.claude/skills/hono-lantern/SKILL.md'
  writeFileSync(join(project, 'CLAUDE.md'), 'Be brief.')
  expect((await main(['skill'], project)).stdout).toBe(
    `- Created ${file}\n- Created AGENTS.md\n- Added to CLAUDE.md`,
  )
  expect(read(file)).toMatch(/^---\nname: hono-lantern\n.*Request.*Read.*Fix.*Check/s)
  expect(read('CLAUDE.md')).toBe(`Be brief.\n\n${read('AGENTS.md')}`)

  writeFileSync(join(project, file), 'Mine.')
  const before = [file, 'AGENTS.md', 'CLAUDE.md'].map(read)
  expect((await main(['skill'], project)).stdout.match(/Left as it is/g)).toHaveLength(3)
  expect([file, 'AGENTS.md', 'CLAUDE.md'].map(read)).toEqual(before)
})
