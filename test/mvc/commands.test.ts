import fc from 'fast-check'
import { createApplication } from 'hono-lantern/mvc'
import { expect, onTestFinished, test, vi } from 'vitest'
import { runCommand } from './harness.ts'

const SYNTAXES = [
  'db wipe',
  'db wipe <table>',
  'user create <name> [role]',
  'greet <name>',
  'deploy <site> [-f|--force] [--tag=<tag>]',
  'pass ...',
]

async function setUp(syntaxes = SYNTAXES) {
  const dispatch = vi.fn(({ match }) => match.params)
  const commands = Object.fromEntries(syntaxes.map((syntax) => [syntax, { controller: 'any' }]))
  const config = { commands, controllers: { services: { any: { dispatch } } } }
  const application = await createApplication({ config })
  const silent = { write() {} }
  const run = (argv) => application.run(argv, { stdout: silent, stderr: silent })
  return { application, dispatch, run }
}

test.each([
  ['user create --role admin ada', { name: 'ada', role: 'admin' }],
  ['greet --word hi ada', { name: 'ada', word: 'hi' }],
  ['greet --loud ada', { name: 'ada', loud: 'true' }],
  ['greet -5', { name: '-5' }],
  ['greet -- --help', { name: '--help' }],
  ['deploy -f shop --tag v1', { site: 'shop', force: 'true', tag: 'v1' }],
  ['deploy shop --force=false', { site: 'shop' }],
  ['deploy shop --force=yes', { site: 'shop', force: 'true' }],
  ['pass -x --dry-run a', { 'dry-run': 'true' }],
])('reads "%s"', async (line, params) => {
  const { stdout } = await runCommand((await setUp()).application, line)
  expect(JSON.parse(stdout)).toEqual(params)
})

test.each([
  ['user create', 'The argument <name> is missing.\n\nCommands:\n  user create <name> [role]\n'],
  ['db wipe --force users', 'The word after --force may be its value'],
  ['user create ada x --role=y', 'given twice'],
  ['greet -f', 'There is no flag -f'],
  ['deploy shop --froce', 'Did you mean "--force"?'],
  ['deploy shop --tag', 'needs a value'],
  ['deploy shop --force=maybe', 'true or false'],
  ['deploy shop --tag a --tag b', 'The flag --tag is given twice'],
  ['user delete', 'Unknown command.'],
])('refuses "%s"', async (line, message) => {
  const result = await runCommand((await setUp()).application, line)
  expect(result).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) })
})

test('a flag that is not declared keeps its last value, with a warning', async () => {
  const { stdout, stderr } = await runCommand((await setUp()).application, 'greet a --x=1 --x=2')
  expect([JSON.parse(stdout).x, stderr]).toEqual(['2', expect.stringContaining('given twice')])
})

test.each([
  ['cache clear --forse', 'cache [name]', undefined],
  ['cache clear --force yes', 'cache [name]', undefined],
  ['cache --forse clear', 'cache [name]', undefined],
  ['cache clear --forse', 'cache ...', undefined],
  ['cache clear --all', 'cache [name] [--all]', undefined],
  ['cache clear --force', 'cache [name]', 'cache clear [--force]'],
  ['cache pages --any', 'cache [name]', 'cache [name]'],
  ['cache clear --all', 'cache clear [--all]', 'cache clear [--all]'],
])('"%s", with "%s" after "cache clear [--force]", runs %s', async (line, later, route) => {
  const { dispatch, run } = await setUp(['cache clear [--force]', later])
  expect(await run(line.split(' '))).toBe(route ? 0 : 2)
  expect(dispatch.mock.lastCall?.[0].match.route).toBe(route)
})

test.each([
  [['deploy [env]', 'deploy status'], 1],
  [['deploy ...', 'deploy status <id> [--all]'], 1],
  [['deploy <env>', 'deploy <site>'], 1],
  [['deploy status', 'deploy [env]'], 0],
  [['deploy', 'deploy [env]', 'deploy ...'], 0],
  [SYNTAXES, 0],
])('%j gets %i warnings of a hidden command', async (syntaxes, count) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  await setUp(syntaxes)
  expect(warn.mock.calls).toEqual(Array(count).fill([expect.stringContaining('is hidden')]))
})

test('asking for help anywhere runs nothing', async () => {
  const { dispatch, run } = await setUp()
  const start = fc.constantFrom(['db', 'wipe'], ['greet'], ['pass'], ['deploy', 'a', '--tag'])
  const more = fc.array(
    fc.oneof(fc.constantFrom('--a', '-a-b', '-'), fc.string()).filter((each) => each !== '--'),
  )
  const helps = fc.asyncProperty(
    start,
    more,
    fc.constantFrom('--help', '-h'),
    fc.nat(),
    async (first, rest, help, at) => {
      const argv = [...first, ...rest]
      expect(await run(argv.toSpliced(at % (argv.length + 1), 0, help))).toBe(0)
    },
  )
  await fc.assert(helps, { seed: 19, numRuns: 200 })
  expect(dispatch).not.toHaveBeenCalled()
})

test('a flag gives the same in both spellings, wherever it stands', async () => {
  const { dispatch, run } = await setUp()
  const word = fc.string().filter((text) => !text.startsWith('-'))
  const agrees = fc.asyncProperty(
    fc.stringMatching(/^x[a-z-]*$/),
    word,
    word,
    fc.nat(2),
    async (flag, value, name, at) => {
      for (const spelling of [[`--${flag}`, value], [`--${flag}=${value}`]]) {
        expect(await run(['greet', name].toSpliced(at, 0, ...spelling))).toBe(0)
        expect(dispatch.mock.lastCall[0].match.params).toEqual({ name, [flag]: value })
      }
    },
  )
  await fc.assert(agrees, { seed: 19, numRuns: 150 })
})
