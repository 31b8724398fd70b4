import { checkOptions } from '../options/check.ts'
import { isObject, must, type Rules } from '../options/rules.ts'
import { dispatch, INHERITED } from './calls/dispatch.ts'
import { ServiceBus } from './calls/events.ts'
import { trackRegistry } from './calls/tracing.ts'
import { checkUntil, DynamicWorker } from './calls/worker.ts'
import { consoleLogger, guardLogger, type Logger, loggerRule } from './logger.ts'
import { anything, nullable, wholeNumber } from './option-rules.ts'
import { inProcessQueue } from './queue/in-process.ts'
import { createJob, type JobOptions, type QueueDriver } from './queue/job.ts'
import { jobRunner } from './queue/runner.ts'
import { checkContext } from './registry/contexts.ts'
import { checkRegistration, type Registration } from './registry/registration.ts'
import { Registry } from './registry/registry.ts'
import { Responder } from './registry/responder.ts'
import { type BrokerState, brokerStates } from './state.ts'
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
  /** How long `close()` waits for the running jobs. Default 30,000. */
  closeTimeoutMs?: number | undefined
}

const OPTION_RULES: Rules = {
  services: nullable(must('an object of registrations by id', isObject, { secret: true })),
  container: anything,
  logger: loggerRule,
  closeTimeoutMs: wholeNumber(0),
  queue: must('what bullQueue() returns', (value) => typeof value === 'function', { secret: true }),
}
const EXECUTE_RULES: Rules = { context: anything, identity: anything, until: anything }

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
  checkOptions('createBroker', options, OPTION_RULES)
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
      registry.add(new Responder(id, { ...registration }, state))
      return id
    },
    enable: (id: string): void => registry.setEnabled(id, true),
    disable: (id: string): void => registry.setEnabled(id, false),
    service(name: string): object {
      const cached = workers.get(name)
      if (cached) return cached
      const service = serviceName(name)
      const worker = new DynamicWorker(state, service, NATIVE)
      // Cache only registered names: a name may come from user input, and the map must stay small.
      if (registry.responders(service).length > 0) workers.set(name, worker)
      return worker
    },
    async execute(name: string, operation: string, args: unknown[] = [], how: ExecuteOptions = {}) {
      checkCall(operation, args)
      checkOptions('execute', how, EXECUTE_RULES)
      const settings = {
        context: checkContext(how.context ?? 'native'),
        identity: 'identity' in how ? how.identity : INHERITED,
        until: checkUntil(how.until ?? askEveryone),
      }
      return dispatch(state, serviceName(name), operation, [...args], settings, broker.execute)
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
  const state: BrokerState = { registry, events, logger, dependencies }
  const queue = driver(jobRunner(state, options.closeTimeoutMs ?? 30_000))
  brokerStates.set(broker, state)
  trackRegistry(registry)
  for (const [id, registration] of Object.entries(options.services ?? {})) {
    if (registration === false || registration === null) continue
    if (!isObject(registration)) throw new TypeError(`Service "${id}" must be an object.`)
    broker.register({ id, ...(registration as Registration) })
  }
  return broker as unknown as Broker<Services>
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
