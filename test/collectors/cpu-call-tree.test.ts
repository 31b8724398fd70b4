import fc from 'fast-check'
import { expect, it } from 'vitest'
import { flatten, MAX_NODES, MAX_TIMELINE } from '../../collectors/cpu/call-tree.ts'
import { callTree, functionTimes, timeUnder } from '../../src/report/call-tree.ts'
import { cpuprofile } from '../../src/report/cpuprofile.ts'

const FILES = {
  app: 'file:///shop/my%20app.ts',
  lib: '/shop/node_modules/lib.ts',
  post: 'node:inspector',
}
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0)

/** V8's profile of samples such as `['app1 lib2', 500]`: a stack, and its microseconds. */
function v8Profile(samples) {
  const nodes = new Map()
  function nodeOf(names) {
    const path = names.join(' ')
    if (!nodes.has(path)) {
      const parent = names.length > 0 && nodeOf(names.slice(0, -1))
      const functionName = names.at(-1) ?? '(root)'
      const url = FILES[functionName.replace(/\d+$/, '')] ?? ''
      const callFrame = { functionName, url, lineNumber: url ? 4 : -1, columnNumber: url ? 2 : -1 }
      nodes.set(path, { id: nodes.size + 1, callFrame, children: [] })
      parent?.children?.push(nodes.size)
    }
    return nodes.get(path)
  }
  const root = nodeOf([])
  const ids = samples.map(([stack]) => nodeOf(stack.split(' ')).id)
  const timeDeltas = [30_000, ...samples.map(([, us]) => us)]
  return { nodes: [...nodes.values()], samples: [...ids, root.id], timeDeltas }
}

const EXAMPLE = flatten(
  v8Profile([
    ['lib1 post', 9000],
    ['lib1', 1000],
    ['lib1 app1', 2000],
    ['lib2 app1 app1 lib3', 4000],
    ['(idle)', 50_000],
  ]),
)

it("leaves out the profiler's own time, and sums the rest", () => {
  expect(EXAMPLE).toMatchObject({ busyMs: 7, idleMs: 50, userMs: 6, sampleCount: 4, folded: 0 })
  expect(EXAMPLE.frames).toContainEqual({
    name: 'app1',
    file: '/shop/my app.ts',
    line: 5,
    column: 3,
    user: true,
  })
})

it('counts a recursive function once, and charges a library to its caller', () => {
  const whole = callTree(EXAMPLE, false)
  const times = functionTimes(whole)
  expect(times.map(({ frame, own, total }) => [frame.name, own, total])).toEqual([
    ['lib3', 4, 4],
    ['app1', 2, 6],
    ['lib1', 1, 3],
    ['lib2', 0, 4],
  ])
  expect(times.map(({ charged }) => charged)).toEqual([0, 6, 1, 0])
  expect(timeUnder(whole, ({ user }) => user)).toBe(6)
})

it("joins the stacks at the user's first frame", () => {
  const { children } = callTree(EXAMPLE, true)
  expect(children.map(({ frame, total }) => [frame.name, total])).toEqual([
    ['app1', 6],
    ['(other code)', 1],
  ])
})

it('counts no time twice when samples are out of order', () => {
  expect(
    flatten(
      v8Profile([
        ['app1', 3000],
        ['app2', -1000],
        ['app3', 2000],
      ]),
    ).busyMs,
  ).toBe(4)
})

it('bounds a huge recording, and keeps its totals and its longest calls', () => {
  const samples = Array.from({ length: 100_000 }, (_, n) => [`app1 lib${n % 12_000}`, 250])
  const data = flatten(v8Profile([...samples, ['app1 app2', 1e6]]))
  expect(data).toMatchObject({ busyMs: 26_000, folded: 12_003 - MAX_NODES })
  expect(data.nodes.parent).toHaveLength(MAX_NODES)
  expect(data.timeline.us.length).toBeLessThanOrEqual(MAX_TIMELINE)
  expect([sum(data.nodes.ownUs), sum(data.timeline.us)]).toEqual([26e6, 26e6])
  expect(data.frames.map(({ name }) => name)).toContain('app2')
})

it('gives a .cpuprofile with the stacks and times that were sampled', () => {
  const stack = fc.array(fc.constantFrom('app1', 'app2', 'lib1', 'native'), { minLength: 1 })
  const sample = fc.tuple(
    stack.map((names) => names.join(' ')),
    fc.integer({ min: 1, max: 5000 }),
  )
  const property = fc.property(fc.array(sample), (samples) => {
    const data = flatten(v8Profile(samples))
    const file = cpuprofile(data)
    const stacks = new Map([[1, []]])
    for (const { id, children, callFrame } of file.nodes) {
      if (id > 1) stacks.get(id).push(callFrame.functionName)
      for (const child of children) stacks.set(child, [...stacks.get(id)])
      if (callFrame.functionName === 'app1') {
        expect(callFrame).toMatchObject({ url: FILES.app, lineNumber: 4, columnNumber: 2 })
      }
    }
    const durations = [...file.timeDeltas.slice(1), file.endTime - sum(file.timeDeltas)]
    expect(file.samples.map((id, n) => [stacks.get(id).join(' '), durations[n]])).toEqual(samples)
    for (const fromUser of [true, false]) {
      expect(callTree(data, fromUser).total).toBeCloseTo(data.busyMs)
    }
  })
  fc.assert(property, { seed: 8 })
})
