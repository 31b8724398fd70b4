import type { Context } from 'hono'
import { ActionController, createApplication, type MvcEvent } from 'hono-lantern/mvc'

export { html } from 'hono/html'
export type { Broker } from 'hono-lantern/broker'
export {
  ActionController,
  type ActionEvent,
  type ApplicationConfig,
  createApplication,
  createContainer,
  defineModule,
  type View,
  view,
} from 'hono-lantern/mvc'
export { z } from 'zod'
export { UserService } from './broker.ts'

export interface Album {
  id: number
  title: string
}
export interface User {
  name: string
}
export interface Db {
  url: string
}
export interface Users {
  of(c: Context | undefined): User | null
}

export class Albums {
  constructor(readonly db: Db) {}
  async add(album: { title: string }): Promise<Album> {
    return { id: 1, ...album }
  }
}
export class AdminController extends ActionController {}

export const db: Db = { url: ':memory:' }
export const albums = new Albums(db)
export const requireAdmin = (_event: MvcEvent): void => {}

const replying = (reply: () => unknown) => ({ dispatch: reply })

export const application = await createApplication({
  config: {
    routes: {
      login: { path: '/login', defaults: { controller: 'login' } },
      away: { path: '/away', defaults: { controller: 'away' } },
    },
    commands: { exit: { controller: 'exit' } },
    controllers: {
      services: {
        login: replying(() => 'Log in'),
        away: replying(() => Response.redirect('http://shop.test/')),
        exit: replying(() => 3),
      },
    },
    controllerPlugins: { services: { user: ({ c }) => c?.req.header('x-user') } },
  },
})
export const events = application.events
