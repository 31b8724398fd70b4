import { writeFileSync } from 'node:fs'
import Module, { createRequire } from 'node:module'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { scratchFolder } from '../support/scratch.ts'

/** Evaluates the hook anew, as a dev server does on a reload. */
async function reload() {
  vi.resetModules()
  return (await import('../../collectors/patching/module-loader.ts')).watchCommonJs
}

/** Loads a new module. Gives its file, and how many of our wrappers the load went through. */
function load() {
  const file = join(scratchFolder(), 'module.cjs')
  writeFileSync(file, 'module.exports = new Error().stack')
  return { file, wrappers: createRequire(file)(file).match(/module-loader\.ts/g)?.length ?? 0 }
}

test('two collectors share one wrapper, however often they are reloaded', async () => {
  const original = Module.prototype.load
  const stops = {}
  const heard = []
  for (const round of [1, 2, 3]) {
    const watchCommonJs = await reload()
    for (const name of ['db', 'logs']) {
      stops[name]?.()
      stops[name] = watchCommonJs(name, (file) => heard.push([file, name, round]))
    }
  }
  const { file, wrappers } = load()
  expect(wrappers).toBe(1)
  expect(heard.filter(([it]) => it === file)).toEqual([
    [file, 'db', 3],
    [file, 'logs', 3],
  ])
  stops.db()
  stops.logs()
  expect(Module.prototype.load).toBe(original)
})

test('a wrapper that another library has wrapped is used again', async () => {
  const stop = (await reload())('db', () => {})
  const theirs = vi.spyOn(Module.prototype, 'load')
  stop()
  const listener = vi.fn()
  const stopAgain = (await reload())('db', listener)
  onTestFinished(() => {
    theirs.mockRestore()
    stopAgain()
  })
  const { file, wrappers } = load()
  expect(wrappers).toBe(1)
  expect(theirs).toHaveBeenCalledWith(file)
  expect(listener).toHaveBeenLastCalledWith(file, expect.any(String))
})
