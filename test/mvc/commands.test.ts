import fc from 'fast-check'
import { createApplication } from 'hono-lantern/mvc'
import { expect, test, vi } from 'vitest'
import { runCommand } from './harness.ts'

const SYNTAXES = [
  'db wipe',
  'db wipe <table>',
  'user create <name> [role]',
  'greet <name>',
  'deploy <site> [-f|--force] [--tag=<tag>]',
  'pass ...',
]

async function setUp() {
  const dispatch = vi.fn(({ match }) => match.params)
  const commands = Object.fromEntries(SYNTAXES.map((syntax) => [syntax, { controller: 'any' }]))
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
  ['user delete', 'Unknown command.'],
])('refuses "%s"', async (line, message) => {
  const result = await runCommand((await setUp()).application, line)
  expect(result).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) })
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
