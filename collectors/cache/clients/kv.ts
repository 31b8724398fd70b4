import { messageOf } from '../../../src/authoring/internal.ts'
import type { BindingCall, BindingListener } from '../../bindings/calls.ts'
import { currentLog, type Outcome } from '../command-log.ts'
import { sizeOf } from '../size.ts'

/** A stream has no size until it is read, and parsed JSON no longer has one. */
function knownSize(value: unknown): number | undefined {
  const isBytes = ArrayBuffer.isView(value) || value instanceof ArrayBuffer
  return isBytes || typeof value === 'string' ? sizeOf(value) : undefined
}

function lookedUp({ method, args: [key, options] }: BindingCall, result: unknown): Outcome {
  const answers = Array.isArray(key) && result instanceof Map ? [...result.values()] : [result]
  const values = answers
    .map((answer) => (method === 'getWithMetadata' ? Object(answer).value : answer))
    .filter((value) => value != null)
  const isJson = (typeof options === 'string' ? options : Object(options).type) === 'json'
  return {
    found: { hits: values.length, misses: answers.length - values.length },
    bytesRead: isJson || knownSize(values[0]) === undefined ? undefined : sizeOf(values),
  }
}

/** Records a call of a Workers KV namespace. */
export const recordKvCall: BindingListener = (call) => {
  const log = currentLog()
  const { binding, method, keys, args } = call
  const isLookup = method.startsWith('get')
  const end = log?.begin({
    store: binding,
    client: 'KV',
    command: method,
    keys,
    reads: isLookup ? 'whole' : undefined,
    bytesWritten: method === 'put' ? knownSize(args[1]) : undefined,
    site: log.site(),
  })
  if (!end) return undefined
  return (failure, result) =>
    end(failure ? { error: messageOf(failure.thrown) } : isLookup ? lookedUp(call, result) : {})
}
