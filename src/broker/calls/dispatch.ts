import { channel } from 'node:diagnostics_channel'
import { emissionChannel } from '../../events/bus.ts'
import { lifecycleChannel } from '../../events/lifecycle.ts'
import { isThenable } from '../../events/thenable.ts'
import { UnsupportedOperationError } from '../errors.ts'
import type { Responder } from '../registry/responder.ts'
import type { Runtime } from '../runtime.ts'
import { Call, type CallSettings } from './call.ts'
import { type Command, type Frame, frames, runInFrame } from './command.ts'
import { type CallMessage, callChannel } from './tracing.ts'

/** As an identity: that of the enclosing call. `undefined` cannot say so, since it means nobody. */
export const INHERITED = Symbol('inherited')

/**
 * Makes a call to a lower-case service name. It resolves to the first answer, or with `until` to
 * the responses, and never throws synchronously.
 */
export function dispatch(
  runtime: Runtime,
  service: string,
  name: string,
  args: unknown[],
  settings: CallSettings,
  callee?: CallMessage['callee'],
): Promise<unknown> {
  const outer = frames.getStore()
  const { context } = settings
  const identity = settings.identity === INHERITED ? outer?.command?.identity : settings.identity
  const responders = runtime.registry.responders(service)

  // The usual call in production: nobody is watching, and the first responder with the operation
  // is built and has nothing to trigger or log. It costs no promise beyond the one it returns.
  if (!settings.until && isUnwatched(runtime)) {
    for (const responder of responders) {
      if (!responder.instance) break
      const operation = responder.find(name)
      if (!operation) continue
      if (operation.log || operation.triggers.length > 0) break
      if (context !== 'native' && !operation.contexts.includes(context)) break
      const command = { service, operation: operation.name, args, context, identity }
      const frame = { command, responder, observer: undefined, builder: outer?.builder }
      return callDirectly(frame, responders, name, settings)
    }
  }
  const command = { service, operation: name, args, context, identity }
  return new Call(runtime, responders, command, settings).run(callee)
}

// Node's own objects: asking the typed ones costs a tenth of the whole call.
const calls = channel(callChannel.name)
const emissions = channel(emissionChannel.name)
const lifecycle = channel(lifecycleChannel.name)

function isUnwatched({ events }: Runtime): boolean {
  const isProfiled = calls.hasSubscribers || emissions.hasSubscribers || lifecycle.hasSubscribers
  return !isProfiled && !events.hasListeners
}

function callDirectly(
  frame: Frame & { command: Command; responder: Responder },
  responders: readonly Responder[],
  name: string,
  settings: CallSettings,
): Promise<unknown> {
  const { command, responder } = frame
  const passOn = (error: unknown): Promise<unknown> => {
    if (!(error instanceof UnsupportedOperationError)) return Promise.reject(error)
    const call = new Call(responder.runtime, responders, { ...command, operation: name }, settings)
    return call.resumeAfter(responder, error)
  }
  return runInFrame(frame, () => {
    try {
      const answer = responder.invoke(command)
      const settled = Promise.resolve(answer)
      return isThenable(answer) ? settled.then(undefined, passOn) : settled
    } catch (error) {
      return passOn(error)
    }
  })
}
