import { EventEmitter } from 'node:events'
import { contain } from '../../src/authoring/internal.ts'
import { ownValue } from '../patching/own-value.ts'
import { type Method, ownerOf, Patches, wrapOnInstance } from '../patching/patches.ts'
import { mailLogs, type Sending } from './mail-log.ts'

// nodemailer has no hook, and no runtime says when its ES build is loaded. But its mailer is an
// EventEmitter, and `sendMail` begins by looking for `this.getSocket`, which a mailer has only if it
// uses a proxy. An accessor of that name on EventEmitter therefore meets the class of any build or
// bundle, with nothing imported or searched for. By then `sendMail` is running, so the hook is on
// the method that it calls next, and the app's callback or promise is never touched.
const PROBED = 'getSocket'
/** Runs the plugins of the step `compile`, and then of `stream`, whose callback sends the message. */
const HOOKED = '_processPlugins'

const GAVE_UP = 'nodemailer refused the message before it reached the transport.'
const ABORTED = 'The message was aborted by its signal.'

interface Mailer {
  transporter: { name?: unknown }
}

interface Mail {
  data: { signal?: { aborted?: boolean } }
}

const sendings = new WeakMap<Mail, Sending>()

function begin({ transporter }: Mailer, mail: Mail, callee: Method): void {
  const log = mailLogs.current()
  if (!log) return
  const transport = String(ownValue(transporter, 'name') ?? 'custom')
  const sending = log.begin(mail.data, transport, log.scope.callSite(callee))
  sendings.set(mail, sending)
  // nodemailer 10 calls this at every failure, also at those whose error passes no hook of ours.
  wrapOnInstance(
    mail,
    'releaseStreams',
    (release) =>
      function (...args) {
        contain('mail', () => sending.end(mail.data.signal?.aborted ? ABORTED : GAVE_UP))
        return release.apply(this, args)
      },
  )
}

/** Hears the transport's answer to its next `send`. Returns the patch, which lasts for one call. */
function watchSend({ transporter }: Mailer, mail: Mail, sending: Sending): Patches {
  const patches = new Patches()
  patches.wrapValue<Method>(
    transporter,
    'send',
    (send) =>
      function (message, callback, ...rest) {
        if (message !== mail) return send.call(this, message, callback, ...rest)
        patches.undo()
        function answered(this: unknown, ...args: unknown[]): unknown {
          sending.end(args[0], args[1])
          return callback.apply(this, args)
        }
        return send.call(this, message, answered, ...rest)
      },
  )
  return patches
}

function wrapPlugins(original: Method, patches: Patches): Method<Mailer> {
  return function processPlugins(...args) {
    const [step, mail, proceed] = args as [string, Mail, Method]
    if (step === 'compile' && !patches.undone) {
      contain('mail', () => begin(this, mail, processPlugins))
    }
    const sending = sendings.get(mail)
    if (!sending || typeof proceed !== 'function') return original.apply(this, args)
    return original.call(this, step, mail, (error: unknown) => {
      if (error) sending.end(error)
      else if (step === 'compile') sending.reread()
      const watch =
        step === 'stream' && !error
          ? contain('mail', () => watchSend(this, mail, sending))
          : undefined
      try {
        return proceed(error)
      } catch (thrown) {
        sending.end(thrown)
        throw thrown
      } finally {
        watch?.undo()
      }
    })
  }
}

/** The collector's `setup`. */
export function hookNodemailer(): () => void {
  const patches = new Patches()
  function meet(emitter: object): void {
    contain('mail', () => {
      const prototype = ownerOf(emitter, HOOKED)
      if (!prototype || !Object.hasOwn(prototype, 'sendMail')) return
      patches.wrapValue<Method>(prototype, HOOKED, (original) => wrapPlugins(original, patches))
    })
  }
  const accessor: PropertyDescriptor & ThisType<object> = {
    configurable: true,
    get() {
      meet(this)
      return undefined
    },
    set(value) {
      const field = { value, writable: true, enumerable: true, configurable: true }
      Reflect.defineProperty(this, PROBED, field)
      meet(this)
    },
  }
  patches.replace(EventEmitter.prototype, PROBED, () =>
    PROBED in EventEmitter.prototype ? undefined : { before: undefined, after: accessor },
  )
  return () => patches.undo()
}
