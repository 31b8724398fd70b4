import { html } from 'hono/html'
import { HTTPException } from 'hono/http-exception'
import { lanternModule, memoryStore } from 'hono-lantern'
import { ActionController, createApplication, defineModule, view } from 'hono-lantern/mvc'
import { onTestFinished } from 'vitest'
import { serveApp } from '../support/serve.ts'

export class AlbumController extends ActionController {
  indexAction() {
    return { title: 'All <albums>' }
  }
  async showImageAction({ params }) {
    return { id: params('id') }
  }
  rawAction() {
    return new Response('raw', { status: 202 })
  }
  crashAction() {
    throw new Error('the disk is on fire')
  }
  throwTextAction() {
    throw 'a bare string'
  }
  forbiddenAction() {
    throw new HTTPException(403, { message: 'Members only' })
  }
  goneAction({ c }) {
    return c.notFound()
  }
  viewlessAction() {}
  brokenViewAction() {
    return view('broken')
  }
  onwardAction({ forward }) {
    return forward('album', { action: 'show-image', id: 7 })
  }
  loopAction({ forward }) {
    return forward('album', { action: 'loop' })
  }
}

export const shop = defineModule({
  name: 'shop',
  config: {
    controllers: { invokables: { album: AlbumController }, services: { odd: {} } },
    routes: {
      album: {
        path: '/album[/:action[/:id]]',
        constraints: { id: '\\d+' },
        defaults: { controller: 'album', action: 'index' },
      },
      any: { path: '/any/:controller' },
    },
    views: {
      layout: ({ content }) => html`<body>${content}</body>`,
      'album/index': ({ title }) => html`<h1>${title}</h1>`,
      'album/show-image': ({ id }) => html`<img id="${id}">`,
      broken: () => {
        throw new Error('the view is broken')
      },
    },
  },
})

export const createShop = (config = {}, options = {}) =>
  createApplication({ modules: [shop], config, ...options })

/** An app whose every path under `/` runs `action`. */
export function withAction(action, config = {}, options = {}) {
  const controllers = { services: { only: { dispatch: action } } }
  const routes = { only: { path: '/[:step]', defaults: { controller: 'only' } } }
  const only = defineModule({ name: 'only', config: { controllers, routes } })
  return createApplication({ modules: [shop, only], config, ...options })
}

/** The shop on a real socket, with the toolbar on. */
export async function serveProfiled(config = {}, { modules = [shop], ...options } = {}) {
  const toolbar = lanternModule()
  onTestFinished(() => toolbar.close())
  const strict = { name: 'strict', config: { lantern: { strict: true, store: memoryStore() } } }
  const application = await createApplication({
    modules: [toolbar, strict, ...modules],
    config,
    ...options,
  })
  return { ...application, site: await serveApp(application.app) }
}

export async function runCommand(application, line) {
  const output = { stdout: '', stderr: '' }
  const to = (name) => ({ write: (text) => (output[name] += text) })
  const argv = line.split(' ').filter(Boolean)
  const code = await application.run(argv, { stdout: to('stdout'), stderr: to('stderr') })
  return { code, ...output }
}
