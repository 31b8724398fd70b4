import type { HonoRequest } from 'hono'
import { contain } from '../../src/authoring/internal.ts'
import { framesBelow } from '../../src/stack/call-site.ts'
import { type Method, wrapOnInstance } from '../patching/patches.ts'

/** The method of the request that Hono's validator reads each target with. Cookies have none. */
const READERS = {
  json: 'json',
  arrayBuffer: 'form',
  queries: 'query',
  param: 'param',
  header: 'header',
}

/**
 * Where a validator's closure cannot be read, its target shows in what it asks the request for as
 * it starts. Call this just before it runs. `found` is called at most once, and only while `isOpen`.
 */
export function watchTarget(
  req: HonoRequest,
  isOpen: () => boolean,
  found: (target: string) => void,
): void {
  let validatorFile: string | null | undefined
  let isDone = false
  function note(target: string, args: unknown[], reader: Method): void {
    const file = framesBelow(reader, 1)[0]?.getFileName()
    // The first to ask is the validator, for the content type. Any other is the app's function.
    validatorFile ??= file
    if (!file || file !== validatorFile || args.length > 0) return
    isDone = true
    found(target)
  }
  for (const [name, target] of Object.entries(READERS)) {
    wrapOnInstance(
      req,
      name,
      (read) =>
        function reader(this: unknown, ...args) {
          if (!isDone && isOpen()) contain('validation', () => note(target, args, reader))
          return read.apply(this, args)
        },
    )
  }
}
