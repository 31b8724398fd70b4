import { readFile } from 'node:fs/promises'
import { type Context, Hono } from 'hono'
import { HTTPException } from 'hono/http-exception'
import { isHttpException } from '../../hono/http-exception.ts'
import { scriptTag } from '../../http/inject/script-tag.ts'
import { Masker } from '../../masking/masker.ts'
import { moduleUrlOf } from '../../profiler/entries.ts'
import { messageOf } from '../../profiler/log.ts'
import type { Profile } from '../../profiler/profile.ts'
import type { Profiler } from '../../profiler/profiler.ts'
import { type LiveTransport, runtime } from '../../runtime/index.ts'
import { snapshot } from '../../snapshot/snapshot.ts'
import { FRONT_END_HEADER } from '../access/plugin-headers.ts'
import { lateMountAdvice } from '../mount/late-mount.ts'
import type { Mount } from '../mount/mount.ts'
import type { Settings } from '../settings.ts'
import { builtAsset, profilerPage, scriptResponse } from './assets.ts'
import { ChangeLog } from './change-log.ts'
import { selectProfiles } from './filters.ts'
import { readJsonInput } from './json-input.ts'

/** The app's own context for this request, and what the middleware has found out about it. */
export interface OwnRouteRequest {
  outer: Context
  mount: Mount
  /** The part below the mount, such as `/api/settings`. */
  path: string
  /** Absent if this request's server cannot push updates. */
  live: LiveTransport | undefined
}

const notFound = (message: string): HTTPException => new HTTPException(404, { message })

/** Lantern's own routes. They are reached only through the access guard. */
export function createRoutes(profiler: Profiler): Hono<{ Bindings: OwnRouteRequest }> {
  const { history, options, redaction, startedAt } = profiler
  const changes = new ChangeLog(history)
  const routes = new Hono<{ Bindings: OwnRouteRequest }>({
    getPath: (_, { env } = {}) => env?.path ?? '/',
  })

  async function profileOr404(id: string, wait = true): Promise<Profile> {
    const profile = /^[\w-]{1,64}$/.test(id) ? await history.get(id, wait) : undefined
    if (!profile) throw notFound('There is no such profile. It may have expired.')
    return profile
  }

  routes.use(async (c, next) => {
    c.header('cache-control', 'no-store')
    c.header('x-content-type-options', 'nosniff')
    c.header('cross-origin-resource-policy', 'same-origin')
    // A browser that polls would otherwise keep its connection, and a closing server, open.
    if (runtime.connectionOf(c.env.outer)?.isServerClosing) c.header('connection', 'close')
    await next()
  })

  routes.get('/', (c) =>
    profilerPage(c, scriptTag(c.env.outer, c.env.mount.publicPath, 'profiler')),
  )

  routes.get('/assets/:file', async (c) => {
    const source = await builtAsset(c.req.param('file'))
    if (source === undefined) throw notFound('There is no such file.')
    return scriptResponse(c, source)
  })

  routes.get('/panels/:collector/:id', async (c) => {
    const name = c.req.param('collector')
    const profile = await profileOr404(c.req.param('id'))
    const data = profile.collectors[name]
    const renderer = options.entryRenderers.find(({ collector }) => collector.name === name)
    const entry = renderer && data !== undefined ? renderer.draw(data) : null
    const url = entry && moduleUrlOf(entry)
    if (!url) throw notFound(`The collector "${name}" has no panel module.`)
    return scriptResponse(c, await readFile(url, 'utf8'))
  })

  routes.get('/api/settings', (c) => {
    const settings: Settings = {
      position: options.position,
      autoHide: options.autoHide,
      editor: options.editor,
      root: process.cwd(),
      entries: options.entryRenderers.map(({ collector }) => ({
        name: collector.name,
        builtin: collector.builtinPanel === true,
      })),
      prefix: c.env.mount.prefix,
      origin: c.req.header(FRONT_END_HEADER) && new URL(c.req.url).origin,
      now: Date.now(),
      startedAt,
      socket: c.env.live?.kind === 'socket',
      ...(c.env.live?.kind === 'events' && { events: true }),
      noCpu: 'unavailable' in runtime.sampler ? runtime.sampler.unavailable : undefined,
      cursor: changes.cursor(),
      lateMount: lateMountAdvice(c.env.outer),
    }
    return c.json(settings)
  })

  routes.get('/api/changes', (c) => c.json(changes.since(c.req.query('cursor'))))

  routes.get('/api/profiles', async (c) =>
    c.json(selectProfiles(await history.list(), c.req.query())),
  )

  routes.get('/api/profiles/:id', async (c) => {
    const profile = await profileOr404(c.req.param('id'), c.req.query('wait') !== '0')
    return c.json(profile as object)
  })

  routes.post('/api/profiles/:id/pin', async (c) => {
    const { pinned } = Object(await readJsonInput(c.env.outer))
    if (typeof pinned !== 'boolean')
      throw new HTTPException(400, { message: '"pinned" must be true or false.' })
    const { id } = await profileOr404(c.req.param('id'))
    if (await history.pin(id, pinned)) return c.json({ pinned })
    throw new HTTPException(409, { message: 'A request can be pinned once it has finished.' })
  })

  routes.post('/api/profiles/:id/actions/:collector/:action', async (c) => {
    const input = await readJsonInput(c.env.outer)
    const { id, collector, action } = c.req.param()
    const { actions = {} } = options.collectors.find(({ name }) => name === collector) ?? {}
    const run = Object.hasOwn(actions, action) ? actions[action] : undefined
    if (!run) throw notFound(`The collector "${collector}" has no action "${action}".`)
    const result = await run(input, {
      c: c.env.outer,
      profile: structuredClone(await profileOr404(id)),
    })
    const masker = new Masker(redaction)
    return c.json({ result: masker.finish(snapshot(result ?? null, masker)) } as object)
  })

  routes.post('/api/clear', async (c) => {
    await readJsonInput(c.env.outer)
    await history.clear()
    return c.json({})
  })

  routes.get('/ws', (c) =>
    c.json({ error: 'This connection was not upgraded. Poll api/changes.' }, 426),
  )

  routes.notFound((c) => c.json({ error: 'There is no such route.' }, 404))
  routes.onError((fault, c) => {
    const status = isHttpException(fault) ? fault.status : 500
    return c.json({ error: new Masker(redaction).maskText(messageOf(fault)) }, status)
  })
  return routes
}
