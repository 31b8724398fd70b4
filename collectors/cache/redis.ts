import type { CallSite } from '../../src/authoring/index.ts'
import { messageOf } from '../../src/authoring/internal.ts'
import type { Listener } from '../patching/settled.ts'
import { type CommandLog, currentSite, type Sent } from './command-log.ts'
import { textOf } from './keys.ts'
import { describe, failureOf, HOUSEKEEPING, outcomeOf, passwordIn } from './redis-commands.ts'

/** Who sends a command, and how. */
export interface Sender extends Pick<Sent, 'client' | 'server' | 'batch' | 'batchId'> {
  log: CommandLog
  /** Stands for the connection, on which a transaction may be open. */
  session: object
  site: CallSite | undefined
}

/** For each connection with an open transaction, the commands whose replies come with EXEC's. */
const transactions = new WeakMap<object, Listener[]>()

const failing = (message: string) => ({ thrown: new Error(message) })

export const commandName = (name: unknown): string => textOf(name).slice(0, 50).toUpperCase()

/** The line for a command. One that a client also sends by itself needs it, to tell whose it is. */
export const siteFor = (log: CommandLog, command: string): CallSite | undefined =>
  HOUSEKEEPING.test(command) ? currentSite() : log.site()

function closeTransaction(command: string, session: object): Listener {
  return (failure, replies) => {
    const queued = transactions.get(session) ?? []
    transactions.delete(session)
    const why =
      failure ??
      (command === 'DISCARD' ? failing('The transaction was discarded.') : undefined) ??
      (replies === null ? failing('One of the watched keys has changed.') : undefined)
    // If code outside any request added to the transaction, no reply can be told from another.
    const isAligned = Array.isArray(replies) && replies.length === queued.length
    for (const [at, end] of queued.entries()) {
      const reply: unknown = isAligned ? replies[at] : undefined
      end(why ?? (reply instanceof Error ? { thrown: reply } : undefined), reply)
    }
  }
}

/**
 * Records a command of any client, and returns what hears of its reply. MULTI and EXEC are not
 * listed themselves: each command between them is, with its part of EXEC's reply.
 */
export function send(sender: Sender, command: string, args: unknown[]): Listener | undefined {
  const { log, session, client, server, batch, batchId, site } = sender
  if (command === 'MULTI') return (failure) => void (failure ?? transactions.set(session, []))
  if (command === 'EXEC' || command === 'DISCARD') return closeTransaction(command, session)
  // The error of ioredis holds the command's arguments, and the app may log it.
  const password = passwordIn(command, args)
  if (password) log.scope.addSecret(password)
  if (!site && HOUSEKEEPING.test(command)) return undefined

  const meaning = describe(command, args)
  const keyCount = meaning.keys.length
  const shownSite = log.settings.callSites ? site : undefined
  const end = log.begin({
    store: 'redis',
    client,
    server,
    command,
    batch,
    batchId,
    site: shownSite,
    ...meaning,
  })
  const finish: Listener = (failure, reply) => {
    if (failure) end(failureOf(command, messageOf(failure.thrown)))
    else end(reply === undefined ? {} : outcomeOf(command, keyCount, reply))
  }
  return (failure, reply) => {
    const queued = transactions.get(session)
    if (queued && !failure && textOf(reply) === 'QUEUED') queued.push(finish)
    else finish(failure, reply)
  }
}
