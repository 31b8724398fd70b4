import type { CallSite } from '../../../src/authoring/index.ts'
import { contain } from '../../../src/authoring/internal.ts'
import { type Method, type Patches, wrapOnInstance } from '../../patching/patches.ts'
import { tell } from '../../patching/settled.ts'
import { type CommandLog, currentLog } from '../command-log.ts'
import { commandName, send, siteFor } from '../redis.ts'

// The tracing channel of ioredis would not do: it reports a command that waited for the connection,
// or for an automatic pipeline, in the async context of whichever request came first.

interface Command {
  name: string
  args: unknown[]
  inTransaction: boolean
}

interface Client {
  options: {
    host?: string
    port?: number
    path?: string
    sentinels?: unknown
    ownedByLantern?: true
  }
}

/** Who asked for a command. Its `log` is absent outside a profiled request. */
interface Origin {
  log?: CommandLog
  site?: CallSite | undefined
  inPipeline?: boolean
}

/** A command is `sent` again from the offline queue, after a reconnect, and by a cluster's nodes. */
const commands = new WeakMap<Command, Origin | 'sent'>()

function originOf({ options }: Client, command: Command): Origin {
  const log = options.ownedByLantern ? undefined : currentLog()
  return log ? { log, site: siteFor(log, commandName(command.name)) } : {}
}

function serverOf({ options: { host, port, path, sentinels } }: Client): string | undefined {
  return path ?? (host && !sentinels ? `${host}:${port}` : undefined)
}

function onQueued(pipeline: Client, command: Command): void {
  // With `enableAutoPipelining`, one pipeline takes the commands of many requests.
  const isAutomatic = Object.getOwnPropertySymbols(pipeline).some(
    ({ description }) => description === 'callbacks',
  )
  commands.set(command, { ...originOf(pipeline, command), inPipeline: !isAutomatic })
}

function onSent(client: Client, command: Command, stream: object | undefined): void {
  const known = commands.get(command)
  if (known === 'sent') return
  commands.set(command, 'sent')
  const { log, site, inPipeline } = known ?? originOf(client, command)
  if (!log) return
  const batch = inPipeline ? (command.inTransaction ? 'multi' : 'pipeline') : undefined
  const session = (inPipeline && stream) || client
  const listener = send(
    { log, client: 'ioredis', server: serverOf(client), session, batch, batchId: session, site },
    commandName(command.name),
    command.args,
  )
  if (!listener) return
  // The app keeps the client's own promise, so a rejection that it ignores stays unhandled.
  wrapOnInstance(command, 'resolve', (resolve) => (reply) => {
    tell('cache', listener, undefined, reply)
    return resolve.call(command, reply)
  })
  wrapOnInstance(command, 'reject', (reject) => (thrown) => {
    tell('cache', listener, { thrown })
    return reject.call(command, thrown)
  })
}

/** Takes the package's exports. Returns whether this version is one that can be read. */
export function hookIoredis(patches: Patches, exports: unknown): boolean {
  const { default: Redis, Cluster, Pipeline } = Object(exports)
  const hooks = [
    [Redis?.prototype, onSent],
    [Cluster?.prototype, onSent],
    [Pipeline?.prototype, onQueued],
  ] as const
  if (!hooks.every(([prototype]) => typeof prototype?.sendCommand === 'function')) return false
  for (const [prototype, hook] of hooks) {
    const wrap = (original: Method): Method<Client> =>
      function sendCommand(...args) {
        if (!patches.undone) contain('cache', () => hook(this, args[0], args[1]))
        return original.apply(this, args)
      }
    patches.wrapValue(prototype, 'sendCommand', wrap)
  }
  return true
}
