import { defineModule } from 'hono-lantern/mvc'
import { AccountController } from './account-controller.ts'
import { PasswordResponder, StatusResponder } from './auth-responders.ts'
import { visitorCollector } from './collector.ts'
import { loadMember, memberOf, sessions } from './session.ts'
import { UserConsole } from './user-console.ts'
import { type Member, UserService } from './user-service.ts'
import { login, register } from './views.tsx'

declare module 'hono-lantern/mvc' {
  interface ControllerPlugins {
    /** Whoever is logged in. */
    readonly member: Member | undefined
  }
  interface ApplicationConfig {
    session?: { secret: string }
    /** Accounts to offer on the log-in page. */
    demoAccounts?: { email: string; password: string; note: string }[]
  }
}

const SCHEMA = `create table if not exists users (
  id integer primary key autoincrement,
  name text not null,
  email text not null unique,
  password_hash text not null,
  active integer not null default 1
)`

const account = (action: string, methods = ['GET', 'POST']) => ({
  path: `/${action}`,
  defaults: { controller: 'account', action },
  methods,
})
const command = (action: string, description: string) => ({
  controller: 'user-console',
  action,
  description,
})

export const users = defineModule({
  name: 'users',
  config: {
    database: { schema: [SCHEMA] },
    services: {
      users: { name: 'user', class: UserService },
      // The password comes first, so that only an account's owner learns that it is inactive.
      identity: { name: 'auth', class: PasswordResponder, priority: 10 },
      status: { name: 'auth', class: StatusResponder },
    },
    routes: {
      register: account('register'),
      login: account('login'),
      logout: account('logout', ['POST']),
    },
    commands: {
      'user list': command('list', 'List the members'),
      'user activate <email>': command('activate', 'Let a member log in'),
      'user deactivate <email>': command('deactivate', 'Keep a member from logging in'),
    },
    controllers: {
      factories: {
        account: (container) => new AccountController(container.get('broker')),
        'user-console': (container) => new UserConsole(container.get('broker')),
      },
    },
    controllerPlugins: { services: { member: ({ c }) => c && memberOf(c) } },
    views: { 'account/register': register, 'account/login': login },
    lantern: { collectors: { visitor: visitorCollector } },
  },
  onBootstrap({ app, container, config }) {
    app.use(sessions(config.session?.secret), loadMember(container.get('broker')))
  },
})
