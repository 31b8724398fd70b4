import type { CallSite } from '../../../src/authoring/index.ts'
import { contain, currentRecording, withRecording } from '../../../src/authoring/internal.ts'
import type { Method, Patches } from '../../patching/patches.ts'
import { type Listener, tell, whenSettled } from '../../patching/settled.ts'
import { type CommandLog, currentLog } from '../command-log.ts'
import { commandName, type Sender, send, siteFor } from '../redis.ts'

interface Client {
  /** The client itself, where this is a view of it with other options. */
  _self?: object
  options?: { socket?: { host?: string; port?: number; path?: string } }
}

/** The line that asked a pool for the task which it is starting now. */
let taskSite: CallSite | undefined
/** For the pipeline that is being queued now, what hears of each reply. */
let unqueued: (Listener | undefined)[] | undefined

function senderOf(log: CommandLog, client: Client, command = ''): Sender {
  const { host = 'localhost', port = 6379, path } = client.options?.socket ?? {}
  return {
    log,
    client: 'node-redis',
    server: path ?? `${host}:${port}`,
    session: client._self ?? client,
    site: siteFor(log, command) ?? taskSite,
  }
}

function sendOne(
  log: CommandLog,
  client: Client,
  [name, ...args]: unknown[],
): Listener | undefined {
  const command = commandName(name)
  return send(senderOf(log, client, command), command, args)
}

function sendAll(
  log: CommandLog,
  client: Client,
  commands: { args: unknown[] }[],
  batch: Sender['batch'],
): (Listener | undefined)[] {
  const sender = { ...senderOf(log, client), batch, batchId: {} }
  return commands.map(({ args: [name, ...args] }) => send(sender, commandName(name), args))
}

/** Gives each command its own part of the batch's replies, or the batch's failure. */
const toEach =
  (listeners: (Listener | undefined)[]): Listener =>
  (failure, replies) => {
    for (const [at, listener] of listeners.entries()) {
      const reply: unknown = replies?.[at]
      listener?.(failure ?? (reply instanceof Error ? { thrown: reply } : undefined), reply)
    }
  }

/** Takes the exports of `client/index.js`. Returns whether this version is one that can be read. */
export function hookNodeRedis(patches: Patches, exports: unknown): boolean {
  const prototype = Object(exports).default?.prototype
  const methods = ['sendCommand', '_executeMulti', '_executePipeline']
  if (!methods.every((name) => typeof prototype?.[name] === 'function')) return false
  const logOf = (): CommandLog | undefined => (patches.undone ? undefined : currentLog())

  patches.wrapValue<Method<Client>>(prototype, 'sendCommand', (original) => {
    return function sendCommand(...args) {
      const log = logOf()
      const result = original.apply(this, args)
      const listener = log && contain('cache', () => sendOne(log, this, args[0]))
      return listener ? whenSettled('cache', result, listener) : result
    }
  })
  for (const [name, batch] of [
    ['_executeMulti', 'multi'],
    ['_executePipeline', 'pipeline'],
  ] as const) {
    patches.wrapValue<Method<Client>>(prototype, name, (original) => {
      return function execute(...args) {
        const log = logOf()
        const listeners = log && contain('cache', () => sendAll(log, this, args[0], batch))
        if (!listeners) return original.apply(this, args)
        // A pipeline's promise rejects with the first error, so its replies are read in the queue.
        unqueued = batch === 'pipeline' ? listeners : undefined
        try {
          return whenSettled('cache', original.apply(this, args), toEach(listeners))
        } finally {
          unqueued = undefined
        }
      }
    })
  }
  return true
}

/** Takes the exports of `client/commands-queue.js`. Version 5 queues a pipeline one by one. */
export function hookCommandQueue(patches: Patches, exports: unknown): boolean {
  const follow = (queued: Promise<unknown>): void => {
    const listener = unqueued?.shift()
    // The pipeline handles each of these promises itself.
    queued.then(
      (reply) => tell('cache', listener, undefined, reply),
      (thrown) => tell('cache', listener, { thrown }),
    )
  }
  for (const name of ['addCommand', 'addBatch']) {
    patches.wrapValue<Method>(Object(Object(exports).default?.prototype), name, (original) => {
      return function add(...args) {
        const result = original.apply(this, args)
        if (unqueued) contain('cache', () => [result].flat().forEach(follow))
        return result
      }
    })
  }
  return true
}

/** Takes the exports of `client/pool.js`. A task that waits starts in another task's context. */
export function hookPool(patches: Patches, exports: unknown): boolean {
  const prototype = Object(Object(exports).RedisClientPool?.prototype)
  patches.wrapValue<Method>(prototype, 'execute', (original) => {
    return function execute(task, ...rest) {
      if (patches.undone || typeof task !== 'function') return original.call(this, task, ...rest)
      const recording = currentRecording()
      const site = contain('cache', () => currentLog()?.site())
      const start = (client: unknown): unknown => {
        const outer = taskSite
        taskSite = site
        try {
          return withRecording(recording, () => task(client))
        } finally {
          taskSite = outer
        }
      }
      return original.call(this, start, ...rest)
    }
  })
  return true
}
