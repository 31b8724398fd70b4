import { fieldsOf, itemsOf, parseJson, unwrap } from './json.ts'

// A streamed batch is JSON Lines. The first line has a value for each call, and each later line is
// `[id, state, value]`. A value is `[[data], ...parts]`, and a part is `[key, type, id]`: a promise
// or an iterable that later lines fill in.

/** The state that means failure, by a part's type: 0 for a promise, 1 for an iterable. */
const FAILED = [1, 2]

/** The shape of each error in a streamed tRPC batch, with the index of its call. */
export function errorsInStream(text: string): [index: number, shape: unknown][] {
  const [head, ...lines] = text.split('\n').map((line) => unwrap(parseJson(line)))
  const parts = new Map<unknown, { index: number; failed: number | undefined; isReply: boolean }>()
  const errors: [number, unknown][] = []
  function read(index: number, value: unknown, isReply: boolean): void {
    const [data, ...later] = itemsOf(value)
    const { error } = fieldsOf(itemsOf(data)[0])
    // Further down, `error` would be a field of the procedure's own result.
    if (isReply && error) errors.push([index, error])
    for (const [key, type, id] of later.map(itemsOf)) {
      parts.set(id, { index, failed: FAILED[type === 1 ? 1 : 0], isReply: isReply && key === null })
    }
  }
  for (const [index, value] of Object.entries(fieldsOf(head))) read(Number(index), value, true)
  for (const [id, state, value] of lines.map(itemsOf)) {
    const part = parts.get(id)
    if (part && state === part.failed) errors.push([part.index, value])
    else if (part) read(part.index, value, part.isReply)
  }
  return errors
}
