export { type AiCollectorOptions, type AiData, aiCollector } from './ai/index.ts'
export { type AuthCollectorOptions, type AuthData, authCollector } from './auth/index.ts'
export { type CacheCollectorOptions, type CacheData, cacheCollector } from './cache/index.ts'
export { type ConfigCollectorOptions, type ConfigData, configCollector } from './config/index.ts'
export { type CpuCollectorOptions, type CpuData, cpuCollector } from './cpu/index.ts'
export {
  type DbCollectorOptions,
  type DbData,
  dbCollector,
  type RecordedQuery,
  recordQuery,
  watchDatabase,
} from './db/index.ts'
export { type ErrorsCollectorOptions, type ErrorsData, errorsCollector } from './errors/index.ts'
export { type EventsData, eventsCollector } from './events.ts'
export { type HttpCollectorOptions, type HttpData, httpCollector } from './http/index.ts'
export { type LogsCollectorOptions, type LogsData, logsCollector } from './logs/index.ts'
export { type MailCollectorOptions, type MailData, mailCollector } from './mail/index.ts'
export { type MemoryData, memoryCollector } from './memory/index.ts'
export { type RequestData, requestCollector } from './request/index.ts'
export {
  type ServicesCollectorOptions,
  type ServicesData,
  servicesCollector,
} from './services/index.ts'
export {
  type SessionAdapter,
  type SessionCollectorOptions,
  type SessionData,
  sessionCollector,
} from './session/index.ts'
export { type TimeCollectorOptions, type TimeData, timeCollector } from './time.ts'
export { type ValidationData, validationCollector } from './validation/index.ts'
