import { checkContext } from './calls/contexts.ts'
import { dispatch, INHERITED } from './calls/dispatch.ts'
import { ServiceBus } from './calls/events.ts'
import { consoleLogger, guardLogger, type Logger } from './calls/logging.ts'
import { announce } from './calls/tracing.ts'
import { checkUntil, DynamicWorker } from './calls/worker.ts'
import { checkKeys, isRecord } from './checks.ts'
import { inProcessQueue } from './queue/in-process.ts'
import { createJob, type JobOptions, type QueueDriver } from './queue/job.ts'
import { jobRunner } from './queue/runner.ts'
import { checkRegistration, type Registration } from './registry/registration.ts'
import { Registry } from './registry/registry.ts'
import { Responder } from './registry/responder.ts'
import { type Runtime, runtimes } from './runtime.ts'
import type { Broker, ExecuteOptions, UntypedServices } from './types.ts'

export interface BrokerOptions<Services = UntypedServices> {
  /** Registrations by id. `false` or `null` leaves one out, as merged configuration may say. */
  services?: Readonly<Record<string, Registration<Services> | false | null>> | undefined
  /** Handed to every class and factory. */
  container?: unknown
  /** For `@Log`, failed jobs, and errors that are hidden from an HTTP client. Default: the console. */
  logger?: Logger | undefined
  /** Default: in this process. */
  queue?: QueueDriver | undefined
}

const NATIVE = { context: 'native', identity: INHERITED } as const
const askEveryone = (): boolean => false

/**
 * Makes a service broker. The type argument gives each service's operations.
 * @example
 * const broker = createBroker<{ user: UserService }>()
 * broker.register({ name: 'user', class: UserService })
 * await broker.service('user').create('ada')
 */
export function createBroker<Services = UntypedServices>(
  options: BrokerOptions<NoInfer<Services>> = {},
): Broker<Services> {
  checkOptions(options)
  const { container, logger: given = consoleLogger, queue: driver = inProcessQueue } = options
  const logger = guardLogger(given)
  const registry = new Registry()
  const events = new ServiceBus(logger)
  const workers = new Map<string, object>()

  const broker = {
    events,
    register(registration: Registration): string {
      checkRegistration(registration)
      const id = registry.claimId(registration.name.toLowerCase(), registration.id)
      registry.add(new Responder(id, { ...registration }, runtime))
      return id
    },
    enable: (id: string): void => registry.setEnabled(id, true),
    disable: (id: string): void => registry.setEnabled(id, false),
    service(name: string): object {
      const cached = workers.get(name)
      if (cached) return cached
      const service = serviceName(name)
      const worker = new DynamicWorker(runtime, service, NATIVE)
      // A name may come from a caller's input, so only those of real services are kept.
      if (registry.responders(service).length > 0) workers.set(name, worker)
      return worker
    },
    async execute(name: string, operation: string, args: unknown[] = [], how: ExecuteOptions = {}) {
      checkCall(operation, args)
      checkKeys('execute()', how, ['context', 'identity', 'until'])
      const settings = {
        context: checkContext(how.context ?? 'native'),
        identity: 'identity' in how ? how.identity : INHERITED,
        until: checkUntil(how.until ?? askEveryone),
      }
      return dispatch(runtime, serviceName(name), operation, [...args], settings, broker.execute)
    },
    async queue(name: string, operation: string, args: unknown[] = [], how: JobOptions = {}) {
      checkCall(operation, args)
      const job = createJob(serviceName(name), operation, [...args], how)
      await queue.add(job)
      return job.id
    },
    work: (): Promise<void> => queue.work(),
    close: (): Promise<void> => queue.close(),
    describe: () => structuredClone(registry.describe()),
  }

  const dependencies = container === undefined ? { broker } : { broker, container }
  const runtime: Runtime = { registry, events, logger, dependencies }
  const queue = driver(jobRunner(runtime))
  runtimes.set(broker, runtime)
  announce(registry)
  for (const [id, registration] of Object.entries(options.services ?? {})) {
    if (registration === false || registration === null) continue
    if (!isRecord(registration)) throw new TypeError(`Service "${id}" must be an object.`)
    broker.register({ id, ...(registration as Registration) })
  }
  return broker as unknown as Broker<Services>
}

function checkOptions(options: { services?: unknown; queue?: unknown }): void {
  checkKeys('createBroker()', options, ['services', 'container', 'logger', 'queue'])
  if (!isRecord(options.services ?? {})) {
    throw new TypeError('"services" must be an object of registrations by id.')
  }
  if (options.queue !== undefined && typeof options.queue !== 'function') {
    throw new TypeError('"queue" must be what bullQueue() returns.')
  }
}

function serviceName(name: unknown): string {
  if (typeof name === 'string') return name.toLowerCase()
  throw new TypeError("A service's name must be a string.")
}

function checkCall(operation: unknown, args: unknown): void {
  if (typeof operation !== 'string') throw new TypeError("An operation's name must be a string.")
  if (!Array.isArray(args)) {
    throw new TypeError(`The arguments of "${operation}" must be an array. Wrap them in [ ].`)
  }
}
