import { processWide } from '../events/process-wide.ts'
import { contain } from './faults.ts'

type Setup = () => unknown

interface Installed {
  setup: Setup
  /** What `setup` returned: its undo, a promise of that, or nothing. */
  result: unknown
  users: number
}

export interface Hooks {
  /** Present if `setup` is async. It rejects if that fails. */
  ready: Promise<unknown> | undefined
  release(): void
}

const installed = processWide('hooks', () => new Map<string, Installed>())

/**
 * Runs `setup` unless it is installed under this name already. Another function of the same name,
 * as after a reload, takes the old one's place. The last user to release the name undoes it.
 * Built-in collectors have names apart, since one app may replace what another in the process uses.
 */
export function installHooks(name: string, setup: Setup, isBuiltIn = false): Hooks {
  const key = isBuiltIn ? `built-in ${name}` : name
  const hooks = installed.get(key) ?? { setup: () => {}, result: undefined, users: 0 }
  if (hooks.setup !== setup) {
    undo(name, hooks)
    hooks.result = setup()
    hooks.setup = setup
  }
  hooks.users++
  installed.set(key, hooks)
  return {
    ready: hooks.result instanceof Promise ? hooks.result : undefined,
    release() {
      if (--hooks.users > 0) return
      installed.delete(key)
      undo(name, hooks)
    },
  }
}

function undo(name: string, hooks: Installed): void {
  const { result } = hooks
  hooks.result = undefined
  hooks.setup = () => {}
  const call = (given: unknown): unknown => typeof given === 'function' && given()
  // A setup that failed has been reported, and has nothing to undo.
  contain(name, () => (result instanceof Promise ? result.then(call, () => {}) : call(result)))
}
