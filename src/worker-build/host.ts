import { startTimer, type Timer } from '../runtime/workerd/timers.ts'

// How much of Node a Worker has depends on its compatibility date and on its bundler's polyfills.
// The profiler's bundle gets these in place of Node's modules and globals, and so is alike in all.

const NO_NODE =
  '[lantern] Off, because this Worker lacks the Node.js APIs. Add "nodejs_compat" to compatibility_flags, with a compatibility_date of 2024-09-23 or later.'

function notFound(): never {
  throw Object.assign(new Error("A Worker cannot read the app's files."), { code: 'ENOENT' })
}

function nodeModule(name: string): object {
  const native = globalThis.process.getBuiltinModule(name)
  switch (name) {
    case 'node:fs':
      return { existsSync: () => false, readFileSync: notFound, statSync: notFound }
    case 'node:fs/promises':
      return { readFile: notFound }
    case 'node:module': {
      const require = (id: string): object => (id.startsWith('node:') ? nodeModule(id) : notFound())
      return { createRequire: () => Object.assign(require, { cache: {} }) }
    }
    // Its client is built on `fetch`, and is recorded as that.
    case 'node:http':
      return { Agent: class {}, STATUS_CODES: Object(native).STATUS_CODES ?? {} }
    case 'node:async_hooks': {
      const hooks = native as typeof import('node:async_hooks')
      class AsyncLocalStorage<Value> extends hooks.AsyncLocalStorage<Value> {
        /** workerd's own throws, and an idle storage costs nothing there. */
        override disable(): void {}
      }
      return { ...hooks, AsyncLocalStorage }
    }
    default:
      return native ?? {}
  }
}

function processWith(nodeEnv: string | undefined): object {
  const process = {
    env: { NODE_ENV: nodeEnv },
    argv: [],
    execPath: '',
    pid: 0,
    features: {},
    versions: { node: globalThis.process.versions?.node ?? '' },
    release: { name: 'workerd' },
    cwd: () => '/',
    on: () => process,
    off: () => process,
  }
  return process
}

/** For `WeakRef`, before 2025-05-05. A reload replaces the whole isolate, so nothing piles up. */
class StrongRef {
  readonly deref: () => object

  constructor(target: object) {
    this.deref = () => target
  }
}

class NoFinalizers {
  register(): void {}
  unregister(): void {}
}

/** The names that the bundle takes from here. scripts/build-worker.js reads them from this list. */
export const GLOBALS = [
  'require',
  'process',
  'setTimeout',
  'clearTimeout',
  'setImmediate',
  'WeakRef',
  'FinalizationRegistry',
] as const

/**
 * Evaluates the profiler's bundle, and gives its exports. If that cannot be done, the Worker starts
 * without Lantern. `packages` are the modules that the bundle leaves to the app's own bundler.
 */
export function evaluate(
  bundle: (globals: Record<(typeof GLOBALS)[number], unknown>) => object,
  packages: Record<string, object>,
  nodeEnv: string | undefined,
): object | undefined {
  try {
    if (!globalThis.process?.getBuiltinModule?.('node:diagnostics_channel')) {
      if (nodeEnv === 'development') console.warn(NO_NODE)
      return undefined
    }
    return bundle({
      require: (name: string) => packages[name] ?? nodeModule(name),
      process: processWith(nodeEnv),
      setTimeout: startTimer,
      clearTimeout: (timer: Timer | undefined) => timer?.cancel(),
      setImmediate: (work: () => void, ...args: []) => startTimer(work, 0, ...args),
      WeakRef: globalThis.WeakRef ?? StrongRef,
      FinalizationRegistry: globalThis.FinalizationRegistry ?? NoFinalizers,
    })
  } catch (fault) {
    console.warn('[lantern] Off, because it failed to load in this Worker.', fault)
    return undefined
  }
}
