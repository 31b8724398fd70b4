export type { BrokerOptions } from './broker.ts'
export { createBroker } from './broker.ts'
export type { Broker, UntypedServices, Worker } from './broker-types.ts'
export type { Command } from './command.ts'
export { currentCommand } from './command.ts'
export { runConsole } from './console.ts'
export type { CallContext } from './contexts.ts'
export { Alias, Contexts, Exclude, Log, Params, Trigger } from './decorators.ts'
export type { ServiceDescription } from './description.ts'
export {
  MissingParameterError,
  NotFoundError,
  OperationNotFoundError,
  PermissionDeniedError,
  ServiceError,
  ServiceNotFoundError,
  UnsupportedContextError,
  UnsupportedOperationError,
  ValidationError,
} from './errors.ts'
export type { ServiceEvent } from './events.ts'
export type { ServiceRoutesOptions } from './http/routes.ts'
export { serviceRoutes } from './http/routes.ts'
export type { Logger } from './logging.ts'
export { proxy } from './proxy.ts'
export type { BullQueueOptions } from './queue/bull.ts'
export { bullQueue } from './queue/bull.ts'
export type { JobOptions } from './queue/job.ts'
export type { Registration, ServiceDependencies } from './registration.ts'
export type { RemoteServiceOptions } from './remote.ts'
export { RemoteServiceError, remoteService } from './remote.ts'
export type { Responses } from './responses.ts'
export type { OperationSettings } from './settings.ts'
