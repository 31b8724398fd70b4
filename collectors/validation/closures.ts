import { type InspectorSession, runtime } from '../../src/runtime/index.ts'

const SLOT = 'hono-lantern.closure'
const holder = globalThis as Record<symbol, unknown>

interface Reply {
  result?: { objectId?: string } & { name: string; value?: { objectId?: string } }[]
  internalProperties?: { name: string; value?: { objectId?: string } }[]
}

/**
 * The values that a function's nearest enclosing function keeps for it. Only V8's inspector can
 * tell: this talks to it within the process, and opens no port. Where it is missing or forbidden,
 * as under `--permission`, the answer is an empty list.
 */
export function closureOf(subject: unknown): unknown[] {
  const { inspector } = runtime
  if ('unavailable' in inspector) return []
  let session: InspectorSession | undefined
  const exchange = { subject, values: [] as unknown[] }
  try {
    session = inspector.open()
    holder[Symbol.for(SLOT)] = exchange
    readScope((method, params) => {
      let reply: Reply | undefined
      // Within a process the reply comes before `post` returns.
      session?.post(method, params, (_fault, answer) => {
        reply = answer as Reply
      })
      return reply ?? {}
    })
  } catch {
    // The caller does without.
  } finally {
    delete holder[Symbol.for(SLOT)]
    session?.disconnect()
  }
  return exchange.values
}

function readScope(ask: (method: string, params: object) => Reply): void {
  const exchange = `globalThis[Symbol.for('${SLOT}')]`
  const propertiesOf = (objectId: string | undefined): Reply =>
    ask('Runtime.getProperties', { objectId, ownProperties: true })
  const subject = ask('Runtime.evaluate', { expression: `${exchange}.subject` }).result
  const scopes = propertiesOf(subject?.objectId).internalProperties?.find(
    ({ name }) => name === '[[Scopes]]',
  )
  ask('Runtime.callFunctionOn', {
    objectId: scopes?.value?.objectId,
    functionDeclaration: `function () {
      if (this[0].description.startsWith('Closure')) ${exchange}.values = Object.values(this[0].object)
    }`,
  })
}
