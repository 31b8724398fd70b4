import { MissingParameterError, unreadable } from '../errors.ts'
import { withoutTrailingUndefined } from '../json.ts'
import type { Operation } from '../registry/operations.ts'

/** The values that came with an HTTP request or a console command. */
export interface Input {
  positional: unknown[]
  /** `undefined` if there were none, not even an empty object. */
  named: Record<string, unknown> | undefined
}

/** Far more than any method takes, and far fewer than would overflow the stack. */
const MAX_ARGUMENTS = 100

/** Named values fill the declared `params` that are left, or else arrive as one last object. */
export function bindArguments({ params }: Operation, { positional, named }: Input): unknown[] {
  // A client may fill only the declared params. The method may take more from native callers.
  const most = params?.length ?? MAX_ARGUMENTS
  if (positional.length > most) {
    throw unreadable(
      `Too many arguments: ${positional.length} were given, and the most is ${most}.`,
    )
  }
  if (!params) return named ? [...positional, named] : positional
  const args = params.map(({ name, required }, index) => {
    if (index < positional.length) return positional[index]
    if (named && Object.hasOwn(named, name)) return named[name]
    if (required) throw new MissingParameterError(`The parameter "${name}" is missing.`)
    return undefined
  })
  return withoutTrailingUndefined(args)
}
