import { createBroker } from 'hono-lantern/broker'

export {
  bullQueue,
  createBroker,
  PermissionDeniedError,
  remoteService,
  runConsole,
  serviceRoutes,
} from 'hono-lantern/broker'

export class UserService {
  create(name: string) {
    return { id: 1, name }
  }
}

const auth = { authenticate: (_request: Request): boolean | undefined => true }
const cache = { clear() {} }
const mail = { send(_to: string) {} }

export const services = {
  user: { name: 'user', class: UserService, operations: { create: { contexts: ['cli'] } } },
  auth: { name: 'auth', service: auth },
  cache: { name: 'cache', service: cache },
  mail: { name: 'mail', service: mail },
} as const

export const broker = createBroker<{
  user: UserService
  auth: typeof auth
  cache: typeof cache
  mail: typeof mail
}>({ services })
export const identity = { admin: true }
export const isAdmin = (user: unknown): boolean | undefined => Object(user).admin
export const request = new Request('http://shop.test/')
export const token = 'token'
