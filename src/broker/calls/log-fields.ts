import { isObject } from '../../options/rules.ts'
import type { Command } from '../command.ts'
import type { Operation } from '../registry/operations.ts'

/** The fields of an operation's log line, with the arguments that its `log` setting names. */
export function logFields(operation: Operation, command: Command): Record<string, unknown> {
  const { service, context, args } = command
  const last = args.at(-1)
  const named = operation.log?.args?.map((name) => {
    const position = operation.params?.findIndex((param) => param.name === name) ?? -1
    if (position >= 0) return [name, args[position]]
    return [name, isObject(last) && Object.hasOwn(last, name) ? last[name] : undefined]
  })
  const fields = { service, operation: operation.name, context }
  return named ? { ...fields, args: Object.fromEntries(named) } : fields
}
