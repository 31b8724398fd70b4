import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Contexts } from 'hono-lantern/broker'
import { expect, it } from 'vitest'
import { scratchFolder } from '../support/scratch.ts'
import { fixture, node, ROOT, tsc } from './compilers.ts'

function compiledByTsc() {
  const outDir = scratchFolder()
  expect(tsc('decorated.ts', { noEmit: false, rootDir: ROOT, outDir })).toBe('')
  const program = join(outDir, 'test/broker/fixtures/decorated.js')
  const code = readFileSync(program, 'utf8')
  writeFileSync(program, code.replace('hono-lantern/broker', '../../../src/broker/index.js'))
  return node(program)
}

const compiledByEsbuild = () => node('--import', 'tsx', fixture('decorated.ts'))

it.each([
  ['tsc', compiledByTsc],
  ['tsx', compiledByEsbuild],
])('applies the decorators under %s', (_, run) => {
  const { stdout, stderr } = run()
  expect(stderr).toBe('')
  const { answer, happened, operations, refusals } = JSON.parse(stdout)
  expect(answer).toBe('hello ada')
  expect(happened).toEqual([
    'init.user.invite',
    'pre.user.create',
    ['user.create', { name: 'ada' }],
    'user.changed',
    ['user.invite', null],
    'final.user.invite',
  ])
  const byName = operations.map(({ name, contexts, aliases, params }) => [
    name,
    [...contexts, ...aliases, ...params].join(' '),
  ])
  expect(Object.fromEntries(byName)).toEqual({
    create: 'native cli http-put add name specs?',
    invite: 'native http-get',
    bound: 'native cli',
    replaced: 'native http-post kept',
    overridden: 'native',
    inherited: 'native cli',
  })
  expect(refusals).toEqual([
    expect.stringContaining('belongs on a public instance method'),
    expect.stringContaining('"_hidden" cannot be an operation'),
  ])
})

it('says what to change when it is called as a legacy decorator', () => {
  expect(() => Contexts('cli')({}, 'find', {})).toThrow('"experimentalDecorators" off')
})
