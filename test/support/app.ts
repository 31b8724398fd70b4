import { Hono } from 'hono'
import { lantern, memoryStore } from 'hono-lantern'
import { onTestFinished, vi } from 'vitest'

/** The toolbar's tag on an app with the default path. */
export const TAG = '<script type="module" src="/_lantern/assets/toolbar"></script>'

/** A Lantern with a history of its own, closed when the current test ends. */
export function testLantern(options = {}) {
  const middleware = lantern({ store: memoryStore(), ...options })
  onTestFinished(() => middleware.close())
  return middleware
}

export function lanternApp(options = {}) {
  return new Hono().use(testLantern(options))
}

/** Gives a function that lists the warnings printed so far in the current test. */
export function watchWarnings() {
  const spy = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => spy.mockRestore())
  return () => spy.mock.calls.map(([line]) => line)
}

/** A promise that the test settles, to hold the app at one point. */
export function gate() {
  let open
  const opened = new Promise((resolve) => {
    open = resolve
  })
  return { open, opened }
}
