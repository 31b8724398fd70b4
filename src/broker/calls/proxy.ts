import { scopeStorage } from '../command.ts'
import { type Responder, responderOf } from '../registry/responder.ts'
import { Call } from './call.ts'

/**
 * Calls a service's own methods with their triggers and logging. Outside a broker it is the
 * service itself, so the class can be tested alone. Await the result: in a broker it is a promise.
 * @example class Users { async invite(name: string) { await proxy(this).create(name) } }
 */
export function proxy<Service extends object>(service: Service): Service {
  // One instance may be registered under several names, or in several brokers.
  const running = scopeStorage.getStore()?.responder
  const responder = running?.instance === service ? running : responderOf.get(service)
  if (!responder) return service
  return new Proxy({} as Service, {
    get(_target, name) {
      // With the instance as the receiver, so that `#private` fields work.
      const member: unknown = Reflect.get(service, name)
      if (typeof member !== 'function') return member
      const isOperation = typeof name === 'string' && responder.find(name)
      return isOperation ? ownOperation(responder, name) : member.bind(service)
    },
    set: (_target, name, value) => Reflect.set(service, name, value),
  })
}

function ownOperation(responder: Responder, operation: string): (...args: unknown[]) => unknown {
  return function callee(...args) {
    const identity = scopeStorage.getStore()?.command?.identity
    const settings = { context: 'native', identity, proxied: true } as const
    const command = {
      service: responder.name,
      operation,
      args,
      context: settings.context,
      identity,
    }
    return new Call(responder.state, [responder], command, settings).run(callee)
  }
}
