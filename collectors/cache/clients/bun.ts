import { contain } from '../../../src/authoring/internal.ts'
import type { Method, Patches } from '../../patching/patches.ts'
import { type Listener, whenSettled } from '../../patching/settled.ts'
import { type CommandLog, currentLog } from '../command-log.ts'
import { commandName, send, siteFor } from '../redis.ts'

const NO_COMMANDS = ['constructor', 'close', 'connect', 'duplicate']

function record(log: CommandLog, session: object, method: string, given: unknown[]) {
  const command = commandName(method === 'send' ? given[0] : method.replace(/Buffer$/, ''))
  const args = given.slice(method === 'send' ? 1 : 0).flat()
  return send({ log, client: 'Bun', session, site: siteFor(log, command) }, command, args)
}

/** Bun's client has a native method for each command, and none of them calls another. */
export function hookBunRedis(patches: Patches): void {
  const prototype = Object(process.getBuiltinModule?.('bun')).RedisClient?.prototype ?? {}
  for (const [name, before] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    const original: Method = before.value
    if (typeof original !== 'function' || NO_COMMANDS.includes(name)) continue
    function value(this: object, ...args: unknown[]): unknown {
      const result = original.apply(this, args)
      const log = patches.undone ? undefined : currentLog()
      const listener: Listener | undefined =
        log && contain('cache', () => record(log, this, name, args))
      return listener ? whenSettled('cache', result, listener) : result
    }
    Object.defineProperties(value, { name: { value: name }, length: { value: original.length } })
    // The methods are writable but not configurable, so only the value may differ.
    patches.replace(prototype, name, () => ({ before, after: { ...before, value } }))
    if (prototype[name] !== value) throw new Error('Its methods cannot be replaced.')
  }
}
