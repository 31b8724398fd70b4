import { bodyLimit } from 'hono/body-limit'
import { NotFoundError } from 'hono-lantern/broker'
import { ConsoleController, RestController } from 'hono-lantern/mvc'
import { describe, expect, test } from 'vitest'
import { createShop, runCommand, serveProfiled } from './harness.ts'

describe('RestController', () => {
  class Full extends RestController {
    getList = () => ['list']
    get = async (id) => (id === '1' ? { id } : undefined)
    create = (data, { c }) => ({ data, method: c.req.method })
    update = (id, data) => ({ update: id, data })
    patch = (id, data) => ({ patch: id, data })
    delete() {}
    countAction = () => ({ count: 3 })
  }
  class ReadOnly extends RestController {
    get = () => 'text'
  }
  const config = {
    controllers: { invokables: { full: Full, readOnly: ReadOnly } },
    routes: {
      count: { path: '/count', defaults: { controller: 'full', action: 'count' } },
      api: { path: '/api/:controller[/:id]' },
    },
  }
  const json = (body) => ({ body, headers: { 'content-type': 'application/json' } })

  test.each([
    ['GET /api/full', {}, 200, ['list']],
    ['GET /api/full/1', {}, 200, { id: '1' }],
    ['HEAD /api/full/1', {}, 200, null],
    ['GET /api/full/2', {}, 404, { error: 'Not Found' }],
    ['GET /api/readOnly/1', {}, 200, 'text'],
    ['POST /api/full', json('{"a":1}'), 201, { data: { a: 1 }, method: 'POST' }],
    ['POST /api/full', json('\uFEFF[1]'), 201, { data: [1] }],
    ['POST /api/full', {}, 201, { data: {} }],
    ['PUT /api/full/1', { body: new URLSearchParams('a=1&a=2') }, 200, { data: { a: ['1', '2'] } }],
    ['PATCH /api/full/1', json('{"a":1}'), 200, { patch: '1', data: { a: 1 } }],
    ['DELETE /api/full/1', {}, 204, null],
    ['GET /count', {}, 200, { count: 3 }],
    ['POST /api/full', json('{'), 400, { error: 'The body is not valid JSON.' }],
    ['POST /api/full', { body: 'text' }, 415, { error: 'Send the body as JSON or as a form.' }],
  ])('%s with %j gives %i', async (request, init, status, body) => {
    const [method, path] = request.split(' ')
    const response = await (await createShop(config)).app.request(path, { method, ...init })
    const text = await response.text()
    expect({ status: response.status, body: JSON.parse(text || null) }).toMatchObject({
      status,
      body,
    })
  })

  test.each([
    ['DELETE', '/api/readOnly/1', 'GET, HEAD'],
    ['PUT', '/api/full', 'GET, HEAD, POST'],
    ['POST', '/api/full/1', 'GET, HEAD, PUT, PATCH, DELETE'],
  ])('%s %s is a 405 that allows %s', async (method, path, allow) => {
    const { status, headers } = await (await createShop(config)).app.request(path, { method })
    expect([status, headers.get('allow')]).toEqual([405, allow])
  })

  test('works behind bodyLimit, and the profile names the method', async () => {
    const limit = { name: 'limit', onBootstrap: ({ app }) => app.use(bodyLimit({ maxSize: 10 })) }
    const { site } = await serveProfiled(config, { modules: [limit] })
    const post = (body) => site.profile('/api/full', { method: 'POST', ...json(body) })
    expect((await post('{}')).collectors.request).toMatchObject({ status: 201, action: 'create' })
    expect((await post('"far too long"')).status).toBe(413)
  })
})

describe('ConsoleController', () => {
  class Tools extends ConsoleController {
    greetAction = ({ params }) =>
      `${params('word', 'Hello')}, ${params('name')} ${params('title', '')}`
    restAction = ({ argv }) => argv
    codeAction = ({ params }) => Number(params('code'))
    quietAction() {}
    missingAction = () => Promise.reject(new NotFoundError('No such user.'))
    crashAction = () => Promise.reject(new Error('no disk'))
    onwardAction = ({ forward }) => forward('tools', { action: 'greet', name: 'Bo' })
  }
  const to = (action, controller = 'tools') => ({ controller, action })
  const config = {
    controllers: { invokables: { tools: Tools } },
    commands: {
      'user greet <name> [title]': { ...to('greet'), description: 'Say hello' },
      'rest ...': to('rest'),
      'exit <code>': to('code'),
      quiet: to('quiet'),
      missing: to('missing'),
      crash: to('crash'),
      onward: to('onward'),
      web: to('index', 'album'),
    },
  }

  test.each([
    ['user greet Ada', 0, 'Hello, Ada \n', ''],
    ['user greet --word=Hi Ada Dr --action=crash', 0, 'Hi, Ada Dr\n', ''],
    ['user greet -- --odd', 0, 'Hello, --odd \n', ''],
    ['rest a', 0, '[\n  "rest",\n  "a"\n]\n', ''],
    ['exit 3', 3, '', ''],
    ['quiet', 0, '', ''],
    ['missing', 1, '', 'No such user.\n'],
    ['onward', 0, 'Hello, Bo \n', ''],
    ['crash', 1, '', expect.stringContaining('Error: no disk')],
    ['web', 1, '', 'AlbumController answers HTTP requests only.\n'],
    ['user greet', 2, '', expect.stringMatching(/^The argument <name> is missing.*Say hello/s)],
    ['quiet extra', 2, '', expect.stringContaining('too many arguments')],
    ['', 0, expect.stringContaining('user greet <name> [title]  Say hello'), ''],
  ])('"%s" exits with %i', async (line, code, stdout, stderr) => {
    expect(await runCommand(await createShop(config), line)).toEqual({ code, stdout, stderr })
  })

  test('refuses HTTP', async () => {
    const { app } = await createShop({
      ...config,
      routes: { any: { path: '/:controller/:action' } },
    })
    expect((await app.request('/tools/quiet')).status).toBe(404)
  })

  test('goes through the cycle, and gets a profile that is named without its arguments', async () => {
    const application = await serveProfiled(config)
    const stages = []
    for (const name of ['route', 'dispatch', 'dispatch.error', 'render', 'finish']) {
      application.events.on(name, () => stages.push(name))
    }
    await runCommand(application, 'user greet Ada')
    await runCommand(application, 'crash')
    expect(stages.join(' ')).toBe(
      'route dispatch render finish route dispatch dispatch.error render finish',
    )
    const { profiles } = await (await application.site.fetch('/_lantern/api/profiles')).json()
    expect(profiles).toMatchObject([
      { kind: 'cli', url: 'crash', status: 500 },
      { kind: 'cli', url: 'user greet <name> [title]', status: 200 },
    ])
  })
})
