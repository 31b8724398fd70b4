import { channel } from 'node:diagnostics_channel'
import { emissionChannel } from '../../events/bus.ts'
import { lifecycleChannel } from '../../events/lifecycle.ts'
import { isThenable } from '../../events/thenable.ts'
import { type ActiveScope, runInScope, scopeStorage } from '../command.ts'
import { UnsupportedOperationError } from '../errors.ts'
import type { Responder } from '../registry/responder.ts'
import type { BrokerState } from '../state.ts'
import { Call, type CallSettings } from './call.ts'
import { type CallMessage, callChannel } from './tracing.ts'

/** Stands for the identity of the enclosing call. `undefined` cannot, since it means nobody. */
export const INHERITED = Symbol('inherited')

/**
 * Makes a call to a lower-case service name. It resolves to the first answer, or with `until` to
 * the responses, and never throws synchronously.
 */
export function dispatch(
  state: BrokerState,
  service: string,
  name: string,
  args: unknown[],
  settings: CallSettings,
  callee?: CallMessage['callee'],
): Promise<unknown> {
  const outer = scopeStorage.getStore()
  const { context } = settings
  const identity = settings.identity === INHERITED ? outer?.command?.identity : settings.identity
  const responders = state.registry.responders(service)

  // The fast path, for the usual call in production: there is no profiler or listener, and the
  // first responder with the operation is built and has no triggers or logging. It creates only the
  // promise that it returns. The broker call figures in docs/performance.md measure this path.
  if (!settings.until && hasNoObservers(state)) {
    for (const responder of responders) {
      if (!responder.instance) break
      const operation = responder.find(name)
      if (!operation) continue
      if (operation.log || operation.triggers.length > 0) break
      if (context !== 'native' && !operation.contexts.includes(context)) break
      const command = { service, operation: operation.name, args, context, identity }
      const scope = { command, responder, observer: undefined, builder: outer?.builder }
      return callDirectly(scope, responders, name, settings)
    }
  }
  const command = { service, operation: name, args, context, identity }
  return new Call(state, responders, command, settings).run(callee)
}

// The raw channels: reading `hasSubscribers` through the typed wrappers costs a tenth of a call.
// The wrappers stay where the raw property is a method, as in workerd.
function fastest(typed: { name: string | symbol; hasSubscribers: boolean }): typeof typed {
  const raw = channel(typed.name)
  return typeof raw.hasSubscribers === 'boolean' ? raw : typed
}
const calls = fastest(callChannel)
const emissions = fastest(emissionChannel)
const lifecycle = fastest(lifecycleChannel)

function hasNoObservers({ events }: BrokerState): boolean {
  const isProfiled = calls.hasSubscribers || emissions.hasSubscribers || lifecycle.hasSubscribers
  return !isProfiled && !events.hasListeners
}

function callDirectly(
  scope: ActiveScope & { responder: Responder },
  responders: readonly Responder[],
  name: string,
  settings: CallSettings,
): Promise<unknown> {
  const { command, responder } = scope
  const passOn = (error: unknown): Promise<unknown> => {
    if (!(error instanceof UnsupportedOperationError)) return Promise.reject(error)
    const call = new Call(responder.state, responders, { ...command, operation: name }, settings)
    return call.resumeAfter(responder, error)
  }
  return runInScope(scope, () => {
    try {
      const answer = responder.invoke(command)
      const settled = Promise.resolve(answer)
      return isThenable(answer) ? settled.then(undefined, passOn) : settled
    } catch (error) {
      return passOn(error)
    }
  })
}
