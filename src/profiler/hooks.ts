import { processWide } from './process-wide.ts'

type Setup = () => unknown

interface Installed {
  setup: Setup
  undo: unknown
  users: number
}

const installed = processWide('hooks', () => new Map<string, Installed>())

/**
 * Runs `setup` unless it is installed under this name already. Another function of the same name,
 * as after a reload, takes the old one's place. The last user to release the name undoes it.
 */
export function installHooks(name: string, setup: Setup): () => void {
  const hooks = installed.get(name) ?? { setup: () => {}, undo: undefined, users: 0 }
  if (hooks.setup !== setup) {
    undo(hooks)
    hooks.undo = setup()
    hooks.setup = setup
  }
  hooks.users++
  installed.set(name, hooks)
  return () => {
    if (--hooks.users > 0) return
    installed.delete(name)
    undo(hooks)
  }
}

function undo(hooks: Installed): void {
  const previous = hooks.undo
  hooks.undo = undefined
  hooks.setup = () => {}
  if (typeof previous === 'function') previous()
}
