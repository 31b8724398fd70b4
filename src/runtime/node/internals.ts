import type { Session } from 'node:inspector'
import { openInspector } from './inspector.ts'

const SLOT = 'hono-lantern.internals'
const EXCHANGE = `globalThis[Symbol.for('${SLOT}')]`
const holder = globalThis as Record<symbol, unknown>

interface Remote {
  objectId?: string
  value?: unknown
  unserializableValue?: string
}

interface Reply {
  result?: Remote
  internalProperties?: { name: string; value?: Remote }[]
}

/**
 * What V8 keeps about a value and hides from code, by names such as `[[Scopes]]`. It is empty where
 * the inspector is missing or forbidden.
 */
export function internalsOf(subject: unknown): Record<string, unknown> {
  const exchange = { subject, found: {} }
  let session: Session | undefined
  const ask = (method: string, params: object): Reply => {
    let reply: Reply | undefined
    session?.post(method, params, (_fault, answer) => {
      reply = answer as Reply
    })
    return reply ?? {}
  }
  try {
    session = openInspector()
    holder[Symbol.for(SLOT)] = exchange
    const { objectId } = ask('Runtime.evaluate', { expression: `${EXCHANGE}.subject` }).result ?? {}
    const { internalProperties } = ask('Runtime.getProperties', { objectId, ownProperties: true })
    for (const { name, value: remote = {} } of internalProperties ?? []) {
      const { value, unserializableValue } = remote
      ask('Runtime.callFunctionOn', {
        objectId,
        functionDeclaration: `function (name, value) { ${EXCHANGE}.found[name] = value }`,
        arguments: [{ value: name }, { objectId: remote.objectId, value, unserializableValue }],
      })
    }
  } catch {
    // There is no inspector, so nothing is found.
  } finally {
    delete holder[Symbol.for(SLOT)]
    session?.disconnect()
  }
  return exchange.found
}
