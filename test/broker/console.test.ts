import { currentCommand, runConsole } from 'hono-lantern/broker'
import { expect, it } from 'vitest'
import { fixture, node } from './compilers.ts'
import { brokerOf } from './harness.ts'

async function run(...argv) {
  const cli = { contexts: ['cli'] }
  const broker = brokerOf([
    {
      name: 'user',
      factory: () => ({
        makeOne: (name, role = 'member') => [name, role, currentCommand().identity],
        crash: () => JSON.parse('{'),
        quiet() {},
        echo: (...args) => args,
        lossy: () => new Map([[1, 2]]),
        native() {},
      }),
      operations: {
        makeOne: { ...cli, params: ['name', 'role'] },
        crash: cli,
        quiet: cli,
        echo: cli,
        lossy: cli,
      },
    },
  ])
  const result = { out: '', err: '' }
  const into = (name) => ({ write: (text) => (result[name] += text) })
  const code = await runConsole(broker, argv, {
    identity: 'root',
    stdout: into('out'),
    stderr: into('err'),
  })
  process.exitCode = undefined
  return { code, ...result }
}

it.each(['["ada"]', '{"name":"ada"}', '"ada"'])('takes the arguments as %s', async (json) => {
  const { code, out, err } = await run('exec', 'User', 'make-one', json)
  expect([code, JSON.parse(out), err]).toEqual([0, ['ada', 'member', 'root'], ''])
})

it.each([
  ['make-one ada admin', ['ada', 'admin', 'root']],
  ['make-one --role admin ada', ['ada', 'admin', 'root']],
  ['make-one --role=admin --name ada', ['ada', 'admin', 'root']],
  [
    'echo -5 007 true 12345678901234567890 {"a":1}',
    [-5, '007', true, '12345678901234567890', { a: 1 }],
  ],
  [
    'echo --tag a --tag b --dry-run -- 7 --help',
    ['7', '--help', { tag: ['a', 'b'], dryRun: true }],
  ],
])('reads "%s"', async (line, answer) => {
  expect(JSON.parse((await run('exec', 'user', ...line.split(' '))).out)).toEqual(answer)
})

it.each(['--help', '-h', '-dry-run --help', '--name --help'])(
  'runs nothing for %s',
  async (flags) => {
    const result = await run('exec', 'user', 'crash', ...flags.split(' '))
    expect(result).toEqual({ code: 0, out: expect.stringMatching(/^Usage/), err: '' })
  },
)

it('warns of a JSON key that is unlike every param, and runs', async () => {
  const result = await run('exec', 'user', 'makeOne', '{"name":"a","team":1,"names":2}')
  expect(result).toMatchObject({ code: 0, err: expect.stringMatching(/"team".*\n.*"names"/) })
})

it.each(['Role', 'ro-le', 'rol', 'roles', 'rloe', 'rule'])(
  'refuses the JSON key %s',
  async (key) => {
    const result = await run('exec', 'user', 'makeOne', `{"name":"a","${key}":"x"}`)
    expect(result).toEqual({
      code: 2,
      out: '',
      err: expect.stringContaining('Did you mean "role"?'),
    })
  },
)

it('prints null for no answer', async () => {
  expect((await run('exec', 'user', 'quiet')).out).toBe('null\n')
})

it('lists only what the command line can call', async () => {
  expect(JSON.parse((await run('list')).out)).toEqual([
    { service: 'user', operation: 'makeOne', params: ['name', 'role?'], aliases: [] },
    { service: 'user', operation: 'crash', params: [], aliases: [] },
    { service: 'user', operation: 'quiet', params: [], aliases: [] },
    { service: 'user', operation: 'echo', params: [], aliases: [] },
    { service: 'user', operation: 'lossy', params: [], aliases: [] },
  ])
})

it.each([
  [[], 2, 'Usage'],
  [['exec', 'user'], 2, 'Usage'],
  [['exec', 'user', 'makeOne', 'a', 'b', 'c'], 2, 'Usage: exec user makeOne <name> [role]'],
  [['exec', 'user', 'makeOne', '{name:'], 2, 'not valid JSON'],
  [['exec', 'user', 'makeOne'], 2, '"name" is missing'],
  [['exec', 'user', 'makeOne', 'a', '--rol=x'], 2, 'Did you mean "role"?'],
  [['exec', 'user', 'makeOne', 'a', '--name=b'], 2, 'given twice'],
  [['exec', 'user', 'makeOne', '-f'], 2, 'no flag -f'],
  [['exec', 'user', 'absent'], 2, '"list" shows'],
  [['exec', 'user', 'lossy'], 1, 'type Map'],
  [['exec', 'user', 'crash'], 1, 'SyntaxError'],
])('fails %j on stderr', async (argv, code, message) => {
  expect(await run(...argv)).toEqual({ code, out: '', err: expect.stringContaining(message) })
})

it('keeps stdout to JSON and sets the exit code in a real process', () => {
  const cli = (...argv) => node('--import', 'tsx', fixture('cli.ts'), 'exec', 'user', ...argv)
  const done = cli('greet', '["ada"]')
  expect([done.status, JSON.parse(done.stdout), done.stderr]).toEqual([
    0,
    { name: 'ada', context: 'cli' },
    'user.greet\n',
  ])
  expect(cli('fail')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: 'Error 1003: No such user.\n',
  })
})
