export { type ConfigCollectorOptions, type ConfigData, configCollector } from './config/index.ts'
export { type MemoryData, memoryCollector } from './memory.ts'
export { type RequestData, requestCollector } from './request/index.ts'
export { type TimeCollectorOptions, type TimeData, timeCollector } from './time.ts'
