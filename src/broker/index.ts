export type { BrokerOptions } from './broker.ts'
export { createBroker } from './broker.ts'
export type { ServiceEvent } from './calls/events.ts'
export { proxy } from './calls/proxy.ts'
export type { Responses } from './calls/responses.ts'
export type { Command } from './command.ts'
export { currentCommand } from './command.ts'
export { runConsole } from './console.ts'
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
export type { RemoteServiceOptions } from './http/remote.ts'
export { remoteService } from './http/remote.ts'
export { RemoteServiceError } from './http/remote-reply.ts'
export type { ServiceRoutesOptions } from './http/routes.ts'
export { serviceRoutes } from './http/routes.ts'
export type { Logger } from './logger.ts'
export type { BullQueueOptions } from './queue/bull.ts'
export { bullQueue } from './queue/bull.ts'
export type { JobOptions } from './queue/job.ts'
export type { CallContext } from './registry/contexts.ts'
export { Alias, Contexts, Exclude, Log, Params, Trigger } from './registry/decorators.ts'
export type { ServiceDescription } from './registry/description.ts'
export type { Registration, ServiceDependencies } from './registry/registration.ts'
export type { OperationSettings } from './registry/settings.ts'
export type { Broker, UntypedServices, Worker } from './types.ts'
