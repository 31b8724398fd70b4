import { contain } from '../../../src/authoring/internal.ts'
import { descriptorWith } from '../../patching/patches.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import { type Origin, runFrom, siteOf } from '../hooks/origin.ts'

// Prisma's client is generated, so it has no class to find. But it runs each operation through a
// global tracing helper, which its OpenTelemetry package sets.

const OF_VERSION_7 = 'V7_PRISMA_INSTRUMENTATION'
const OF_ANY_VERSION = 'PRISMA_INSTRUMENTATION'

const helperAt = (name: string): object | undefined => Reflect.get(globalThis, name)?.helper

/** It does what Prisma does when there is no helper. */
function idleInstrumentation(): object {
  const helper = {
    isEnabled: () => false,
    getTraceParent: () => '00-10-10-00',
    getActiveContext() {},
    dispatchEngineSpans(_spans: unknown, logs: unknown[] = [], emit?: (log: unknown) => void) {
      for (const log of logs) emit?.(log)
    },
    runInChildSpan: (_span: unknown, work: () => unknown) => work(),
  }
  return {
    get helper() {
      return helperAt(OF_ANY_VERSION) ? undefined : helper
    },
  }
}

/**
 * An operation starts when `await` calls its `then`, from an empty stack. A moment later the
 * promises are linked, and the stack shows the line that awaits them.
 */
async function follow(result: Promise<unknown>, origin: Origin): Promise<unknown> {
  await undefined
  const { log } = origin
  origin.site ??= log && contain('db', () => siteOf(log, follow))
  try {
    return await result
  } finally {
    origin.log = undefined
  }
}

/** Call it for each request, since the app may set a helper of its own at any time. */
export function hookPrisma(patches: DriverPatches): void {
  if (!(OF_VERSION_7 in globalThis)) {
    patches.replace(globalThis, OF_VERSION_7, () => ({
      before: undefined,
      after: descriptorWith(globalThis, OF_VERSION_7, idleInstrumentation()),
    }))
  }
  const helper = helperAt(OF_VERSION_7) ?? helperAt(OF_ANY_VERSION)
  patches.method(helper, 'runInChildSpan', (original) => {
    return function runInChildSpan(this: unknown, ...args) {
      const name: unknown = args[0]?.name
      const origin = contain('db', (): Origin | undefined => {
        const log = name === 'operation' || name === 'transaction' ? patches.log() : undefined
        if (!log?.settings.callSites) return undefined
        // A transaction runs the user's callback, whose statements have lines of their own.
        return { log, site: log.site(runInChildSpan), isFallback: name === 'transaction' }
      })
      if (!origin) return original.apply(this, args)
      const result = runFrom(origin, () => original.apply(this, args))
      return result instanceof Promise ? follow(result, origin) : result
    }
  })
}
