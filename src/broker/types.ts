import type { ServiceEvents } from './calls/events.ts'
import type { Responses } from './calls/responses.ts'
import type { JobOptions } from './queue/job.ts'
import type { CheckedRegistration } from './registry/checked-registration.ts'
import type { CallContext } from './registry/contexts.ts'
import type { ServiceDescription } from './registry/description.ts'
import type { Registration } from './registry/registration.ts'

/** The services of a broker that was given no types: any name, operation and arguments. */
export type UntypedServices = Record<string, Record<string, (...args: unknown[]) => unknown>>

type Method = (...args: never[]) => unknown
type NeverOperation = `_${string}` | keyof typeof Object.prototype

type OperationName<Service> = string &
  keyof {
    [Name in keyof Service as Name extends NeverOperation
      ? never
      : NonNullable<Service[Name]> extends Method
        ? Name
        : never]: true
  }

type MethodOf<Service, Name> = NonNullable<Service[Name & keyof Service]>
type ArgsOf<Fn> = Fn extends (...args: infer Args) => unknown ? Args : never
type AnswerOf<Fn> = Fn extends (...args: never[]) => infer Answer ? Awaited<Answer> : never
type WorkerOperation<Service> = Exclude<
  OperationName<Service>,
  'context' | 'withIdentity' | 'until' | 'then'
>

interface WorkerControls<Service, Self> {
  /** A worker whose calls run in that context. */
  context(context: CallContext): Self
  /** A worker whose calls carry that identity. */
  withIdentity(identity: unknown): Self
  /** A worker whose calls go on until an answer satisfies `test`, and resolve to the responses. */
  until(test: (answer: unknown) => unknown): CollectingWorker<Service>
}

/** A service's operations as methods that resolve to the first answer. */
export type Worker<Service> = WorkerControls<Service, Worker<Service>> & {
  // An async method is taken whole, which keeps its overloads and type parameters.
  readonly [Name in WorkerOperation<Service>]: MethodOf<Service, Name> extends (
    ...args: never[]
  ) => Promise<unknown>
    ? MethodOf<Service, Name>
    : (...args: ArgsOf<MethodOf<Service, Name>>) => Promise<AnswerOf<MethodOf<Service, Name>>>
}

export type CollectingWorker<Service> = WorkerControls<Service, CollectingWorker<Service>> & {
  readonly [Name in WorkerOperation<Service>]: (
    ...args: ArgsOf<MethodOf<Service, Name>>
  ) => Promise<Responses<AnswerOf<MethodOf<Service, Name>>>>
}

export interface ExecuteOptions<Answer = unknown> {
  /** Default `native`. */
  context?: CallContext
  /** Default: that of the enclosing call. */
  identity?: unknown
  /** Stops at the answer that satisfies it. */
  until?: (answer: Answer) => unknown
}

/** Callers name a service and an operation, and do not know who answers. */
export interface Broker<Services = UntypedServices> {
  readonly events: ServiceEvents
  /** Adds a responder, and returns its id. */
  register<Name extends string, Service, Class, Factory, Key extends string>(
    registration: Registration<Services> & { name: Name } & CheckedRegistration<
        Name extends keyof Services ? Services[Name] : unknown,
        Service,
        Class,
        Factory,
        Key
      >,
  ): string
  enable(id: string): void
  /** Until it is enabled again, it is as if it were not registered. */
  disable(id: string): void
  service<Name extends keyof Services & string>(name: Name): Worker<Services[Name]>
  /** Asks every responder. */
  execute<Name extends keyof Services & string, Operation extends OperationName<Services[Name]>>(
    service: Name,
    operation: Operation,
    args: Readonly<ArgsOf<MethodOf<Services[Name], Operation>>>,
    options?: ExecuteOptions<AnswerOf<MethodOf<Services[Name], Operation>>>,
  ): Promise<Responses<AnswerOf<MethodOf<Services[Name], Operation>>>>
  /** A service that the types leave out, such as one that a plugin adds, is not checked. */
  execute<Name extends string>(
    service: Name extends keyof Services ? never : Name,
    operation: string,
    args: readonly unknown[],
    options?: ExecuteOptions,
  ): Promise<Responses>
  /** Makes the call later. It resolves to the job's id once the queue has taken it. */
  queue<Name extends keyof Services & string, Operation extends OperationName<Services[Name]>>(
    service: Name,
    operation: Operation,
    args: Readonly<ArgsOf<MethodOf<Services[Name], Operation>>>,
    options?: JobOptions,
  ): Promise<string>
  /** Makes this process take jobs from a shared queue. The in-process queue needs no such call. */
  work(): Promise<void>
  /** Waits for the running jobs, for at most `closeTimeoutMs`, and closes the queue. */
  close(): Promise<void>
  describe(): ServiceDescription[]
}
