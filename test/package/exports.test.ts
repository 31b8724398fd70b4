import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { LANTERN_VERSION } from '../../collectors/config/versions.ts'

// What is released is kept for good: add to these lists with care, and never take from them.
test.each([
  [
    'hono-lantern',
    () => import('hono-lantern'),
    'MASK code collectorState defineCollector dump fileStore isUserFile keyValue lantern lanternModule measure memoryStore metrics recordQuery redisStore sourcePosition stackFrames summarize table timeline tree watchDatabase',
  ],
  [
    'hono-lantern/collectors',
    () => import('hono-lantern/collectors'),
    'aiCollector authCollector cacheCollector configCollector cpuCollector dbCollector errorsCollector eventsCollector httpCollector logsCollector mailCollector memoryCollector recordQuery requestCollector servicesCollector sessionCollector timeCollector validationCollector watchDatabase',
  ],
  ['hono-lantern/testing', () => import('hono-lantern/testing'), 'lanternMatchers profile'],
  ['hono-lantern/vite', () => import('hono-lantern/vite'), 'lanternToolbar'],
  [
    'hono-lantern/broker',
    () => import('hono-lantern/broker'),
    'Alias Contexts Exclude Log MissingParameterError NotFoundError OperationNotFoundError Params PermissionDeniedError RemoteServiceError ServiceError ServiceNotFoundError Trigger UnsupportedContextError UnsupportedOperationError ValidationError bullQueue createBroker currentCommand proxy remoteService runConsole serviceRoutes',
  ],
  [
    'hono-lantern/mvc',
    () => import('hono-lantern/mvc'),
    'ActionController ConsoleController Field Form RestController createApplication createContainer createPluginManager defineModule view',
  ],
])('%s exports what it has promised, and no more', async (_, load, names) => {
  expect(Object.keys(await load()).sort()).toEqual(names.split(' '))
})

test("the config panel's version is the package's", () => {
  expect(LANTERN_VERSION).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version)
})
