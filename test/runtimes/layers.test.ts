import { describe, expect, test } from 'vitest'
import { findRuntime } from '../../scripts/runtimes.js'
import { useProject } from './project.ts'
import { useServer } from './server.ts'
import { DATES, useWorker } from './workerd/worker.ts'

const project = useProject()
const bun = [findRuntime('bun'), 'layers-server.ts']
const deno = [findRuntime('deno'), 'run', '-A', 'layers-server.ts']

const RUNTIMES = {
  Bun: (NODE_ENV) => useServer(project, bun, { NODE_ENV }),
  Deno: (NODE_ENV) => useServer(project, deno, { NODE_ENV }),
  'old workerd': (nodeEnv) => useWorker(project, { entry: 'layers.ts', nodeEnv, date: DATES.old }),
  'new workerd': (nodeEnv) => useWorker(project, { entry: 'layers.ts', nodeEnv }),
}

describe.each(Object.entries(RUNTIMES))('on %s', (_, use) => {
  describe.each(['production', 'development'])('in %s', (mode) => {
    const server = use(mode)
    const json = async (path, init?) => (await server.fetch(path, init)).json()

    test('a controller renders its view', async () => {
      expect((await server.raw('/hello/Ada')).text).toBe('<h1>Hello, Ada</h1>')
      expect((await server.raw('/nowhere')).status).toBe(404)
    })

    test('each call keeps its own identity, and a service answers over HTTP', async () => {
      expect(await json('/identities')).toEqual({ outside: null, identities: ['ada', 'bob'] })
      const headers = { 'content-type': 'application/json' }
      const answer = await json('/rpc/user/greet', {
        method: 'POST',
        headers,
        body: '{"name":"Ada"}',
      })
      expect(JSON.stringify(answer)).toContain('Hello, Ada')
    })

    test('a job runs after the response, and is tried again', async () => {
      await server.raw('/queue')
      await expect.poll(() => json('/sent')).toEqual(['ada'])
    })

    if (mode === 'production') return

    test('the profiler sees the calls, the modules and the job', async () => {
      const { collectors } = await server.profile('/identities')
      expect(collectors.services.calls.map(({ depth }) => depth)).toEqual([0, 1, 0, 0])
      expect(collectors.config.application.modules).toEqual(['lantern', 'hello'])
      const { id } = await server.profile('/queue')
      const jobs = async () => (await json('/_lantern/api/profiles?kind=job')).profiles
      await expect.poll(jobs).toContainEqual(expect.objectContaining({ parentId: id }))
    })
  })
})
