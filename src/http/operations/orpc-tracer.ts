import { currentRecording } from '../../profiler/current.ts'
import { CORE, contain } from '../../profiler/faults.ts'

// oRPC keeps an unexpected error out of its reply, and its paths do not say where the prefix ends.
// It tells both to an OpenTelemetry tracer, which it reads from a global named for its version.
// During a recording that global gives our tracer, which passes everything on to the app's own.

/** What oRPC's handler told the tracer about one call. */
export interface TracedCall {
  /** The path of its URL. */
  path: string
  name: string
  /** Present once the procedure has been called. */
  outcome?: { exception?: Record<string, unknown> }
}

type Methods = Record<string, ((...args: unknown[]) => unknown) | undefined>
type Config = Record<string, Methods>

/** A global symbol that oRPC leaves as it loads. All its packages share a version. */
const LOADED = /^__@orpc\/client@(1\.[^/]+)\/error\//

const noop = (): undefined => undefined
const withNoops = (methods: Methods): Methods =>
  new Proxy(methods, { get: (target, name) => Reflect.get(target, name) ?? noop })

const NO_TELEMETRY: Config = {
  trace: withNoops({}),
  propagation: withNoops({}),
  context: withNoops({ with: (_context, work) => (work as () => unknown)() }),
}

/** A span that fills `calls`, and does all that the app's own span does, if there is one. */
function observedSpan(title: string, calls: TracedCall[], own: Methods | undefined): Methods {
  let isServer = false
  let outcome: TracedCall['outcome']
  function note(method: unknown, [key, value]: unknown[]): void {
    // oRPC's client sets `rpc.method` too, but only its server renames the span.
    if (method === 'updateName') isServer = true
    else if (key === 'rpc.method' && isServer) {
      calls.push({ path: title.slice(title.indexOf(' ') + 1), name: String(value) })
    } else if (key === 'procedure.path' && Array.isArray(value)) {
      const call = calls.find((each) => !each.outcome && each.name === value.join('.'))
      if (call) outcome = call.outcome = {}
    } else if (method === 'recordException' && outcome) outcome.exception = Object(key)
  }
  return new Proxy(own ?? {}, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name)
      if (name === 'then' || (own && typeof member !== 'function')) return member
      return (...args: unknown[]) => {
        contain(CORE, () => note(name, args))
        return typeof member === 'function' ? member.apply(own, args) : undefined
      }
    },
  })
}

function tracingConfig(own: Config | undefined, calls: TracedCall[]): Config {
  const tracer: Methods = {
    startSpan: (...args) => own?.tracer?.startSpan?.(...args),
    startActiveSpan(...args) {
      const work = args.pop() as (span: Methods) => unknown
      const run = (span?: unknown): unknown =>
        work(observedSpan(String(args[0]), calls, span as Methods | undefined))
      return own?.tracer?.startActiveSpan ? own.tracer.startActiveSpan(...args, run) : run()
    },
  }
  return { ...(own ?? NO_TELEMETRY), tracer }
}

/** Listing the globals is slow, and a library is seldom loaded once requests are coming. */
const LOOK_AGAIN_MS = 20
let lookedAt = Number.NEGATIVE_INFINITY

/** Listens to each version of oRPC that is loaded. Outside a recording it changes nothing. */
export function traceOrpc(): void {
  const now = performance.now()
  if (Math.abs(now - lookedAt) < LOOK_AGAIN_MS) return
  lookedAt = now
  for (const { description = '' } of Object.getOwnPropertySymbols(globalThis)) {
    const version = LOADED.exec(description)?.[1]
    if (!version) continue
    const key = `__@orpc/shared@${version}/otel/config__`
    if (Object.getOwnPropertyDescriptor(globalThis, key)?.get) continue
    let own: Config | undefined = Reflect.get(globalThis, key)
    Reflect.defineProperty(globalThis, key, {
      configurable: true,
      enumerable: false,
      get() {
        const { tracedCalls } = Object(currentRecording()?.target) as { tracedCalls?: TracedCall[] }
        return tracedCalls ? tracingConfig(own, tracedCalls) : own
      },
      set(config) {
        own = config
      },
    })
  }
}
