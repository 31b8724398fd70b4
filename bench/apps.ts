import { Hono, type MiddlewareHandler } from 'hono'
import { getCookie } from 'hono/cookie'
import type { Variant } from './protocol.ts'
import { db, loadShelves, query, shelvesPage } from './shop.ts'

export interface BenchApp {
  app: { fetch(request: Request): unknown }
  /** Finishes background work, and says how much has been recorded. */
  settle(): Promise<number>
}

const GREETING = { hello: 'world' }

const ROUTES = 300

const signIn: MiddlewareHandler = async (c, next) => {
  if (!getCookie(c, 'session') || !c.req.header('authorization')) return c.body(null, 401)
  c.set('db', db)
  await next()
}

/** The rest of the app: five routes for each resource, which no request asks for. */
function addResources(app: Hono, routes: number): void {
  for (let n = 0; n < routes / 5; n++) {
    const resource = new Hono()
      .get('/', (c) => c.json([]))
      .post('/', (c) => c.json({}, 201))
      .get('/:id', (c) => c.json(c.req.param()))
      .put('/:id', (c) => c.json(c.req.param()))
      .delete('/:id', (c) => c.body(null, 204))
    app.route(`/api/resource-${n}`, resource)
  }
}

function withRoutes(app: Hono, run = query, routes = ROUTES): Hono {
  addResources(app.use(signIn), routes)
  app.get('/json', (c) => c.json(GREETING))
  app.get('/page', (c) => c.html(shelvesPage(loadShelves(run))))
  app.get('/queries/:count', (c) => {
    const count = Number(c.req.param('count'))
    for (let n = 0; n < count; n++) run('SELECT id, title, price FROM shelf0 WHERE id = ?', n)
    return c.json(GREETING)
  })
  return app
}

/** The SDK as it is usually set up, but with an exporter that does no work at all. */
async function tracedApp(): Promise<BenchApp> {
  const { httpInstrumentationMiddleware } = await import('@hono/otel')
  const { BatchSpanProcessor, NodeTracerProvider } = await import('@opentelemetry/sdk-trace-node')
  let exported = 0
  const processor = new BatchSpanProcessor(
    {
      export(spans, done) {
        exported += spans.length
        done({ code: 0 })
      },
      shutdown: async () => {},
    },
    { maxQueueSize: 100_000 },
  )
  const provider = new NodeTracerProvider({ spanProcessors: [processor] })
  provider.register()
  const tracer = provider.getTracer('shop')
  const app = withRoutes(new Hono().use(httpInstrumentationMiddleware()), (sql, parameter) => {
    const span = tracer.startSpan('SELECT', {
      attributes: { 'db.system.name': 'sqlite', 'db.query.text': sql },
    })
    const rows = query(sql, parameter)
    span.end()
    return rows
  })
  return { app, settle: () => provider.forceFlush().then(() => exported) }
}

async function profiledApp(variant: Variant): Promise<BenchApp> {
  const { fileStore, lantern, memoryStore } = await import('hono-lantern')
  const { dbCollector } = await import('hono-lantern/collectors')
  // The store that `lantern()` makes by itself, made here so that its profiles can be counted. Each
  // server has a folder of its own, as each app would.
  const store = variant === 'lean' ? memoryStore() : fileStore({ dir: `history/${process.pid}` })
  const save = store.save.bind(store)
  let saved = 0
  store.save = (profile, bytes) => {
    saved++
    return save(profile, bytes)
  }
  const collectors = { db: dbCollector({ callSites: variant !== 'lean' }) }
  const app = withRoutes(
    new Hono().use(lantern({ store, collectors, enabled: variant !== 'disabled' })),
    query,
    variant === 'small' ? ROUTES / 10 : ROUTES,
  )
  return { app, settle: async () => (await store.flush?.()) ?? saved }
}

async function mvcApp(): Promise<BenchApp> {
  const { ActionController, createApplication, defineModule } = await import('hono-lantern/mvc')
  type Shelves = { shelves: ReturnType<typeof loadShelves> }
  class ShopController extends ActionController {
    jsonAction({ c }: { c: import('hono').Context }): Response {
      return c.json(GREETING)
    }
    pageAction(): Shelves {
      return { shelves: loadShelves() }
    }
  }
  const shop = defineModule({
    name: 'shop',
    config: {
      controllers: { invokables: { shop: ShopController } },
      routes: {
        json: { path: '/json', defaults: { controller: 'shop', action: 'json' } },
        page: { path: '/page', defaults: { controller: 'shop', action: 'page' } },
      },
      views: { 'shop/page': ({ shelves }: Shelves) => shelvesPage(shelves) },
    },
  })
  const app = new Hono()
  addResources(app.use(signIn), ROUTES)
  app.route('/', (await createApplication({ modules: [shop] })).app)
  return { app, settle: async () => 0 }
}

export async function createApp(variant: Variant): Promise<BenchApp> {
  if (variant === 'bare') return { app: withRoutes(new Hono()), settle: async () => 0 }
  if (variant === 'otel') return tracedApp()
  return variant === 'mvc' ? mvcApp() : profiledApp(variant)
}
