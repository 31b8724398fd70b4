import { HTTP_CONTEXTS } from '../calls/contexts.ts'
import { isRecord, isResponse } from '../checks.ts'
import { MissingParameterError, tooLarge, unreadable } from '../errors.ts'
import { callExposed, findExposed } from '../outside/exposure.ts'
import type { Runtime } from '../runtime.ts'
import { answerJson, type Failure } from './envelope.ts'
import type { RequestInput } from './input.ts'

export interface Batch {
  runtime: Runtime
  identity: unknown
  maxCommands: number
  fail(error: unknown): Failure
}

export function isBatch(service: string): boolean {
  return service.toLowerCase() === 'batch'
}

/** Runs the commands in order, and gives the reply's JSON. */
export async function runBatch(input: RequestInput, batch: Batch): Promise<string> {
  const commands = input.named?.commands
  if (commands === undefined)
    throw new MissingParameterError('The parameter "commands" is missing.')
  if (!isRecord(commands)) throw unreadable('"commands" must be an object of commands by name.')
  const count = Object.keys(commands).length
  if (count > batch.maxCommands) {
    throw tooLarge(`The batch has ${count} commands, and the limit is ${batch.maxCommands}.`)
  }
  const answers: string[] = []
  const errors: string[] = []
  for (const name of namesAsWritten(commands, input.json)) {
    const key = JSON.stringify(name)
    try {
      // As JSON at once: a later command may change the object that this one returned.
      answers.push(`${key}:${answerJson(await runCommand(commands[name], batch))}`)
    } catch (error) {
      answers.push(`${key}:false`)
      errors.push(`${key}:${batch.fail(error).json}`)
    }
  }
  return `{"d":{${answers.join()}}${errors.length > 0 ? `,"errors":{${errors.join()}}` : ''}}`
}

async function runCommand(command: unknown, { runtime, identity }: Batch): Promise<unknown> {
  if (!isRecord(command)) throw unreadable('A command must be an object.')
  const { service, operation, params, ...others } = command
  if (typeof service === 'string' && isBatch(service)) throw unreadable('Batches do not nest.')
  if (typeof service !== 'string' || typeof operation !== 'string') {
    throw new MissingParameterError('A command needs a "service" and an "operation".')
  }
  const entrance = { context: 'http-post', visible: HTTP_CONTEXTS } as const
  const exposed = await findExposed(runtime, { service, operation }, entrance)
  if (params != null && typeof params !== 'object') {
    throw unreadable('"params" must be a list of arguments, or an object of named values.')
  }
  const hasNamed = isRecord(params) || Object.keys(others).length > 0
  const input = {
    positional: Array.isArray(params) ? params : [],
    named: hasNamed ? { ...others, ...(isRecord(params) && params) } : undefined,
  }
  const answer = await callExposed(runtime, exposed, input, identity)
  if (!isResponse(answer)) return answer
  answer.body?.cancel().catch(() => {})
  throw unreadable('The operation ran, but its answer is a response, which a batch cannot hold.')
}

/** An object puts keys such as "2" and "1" in numeric order, so they are read again with a prefix. */
function namesAsWritten(commands: object, json: string | undefined): string[] {
  const names = Object.keys(commands)
  if (!json || !names.some((name) => /^\d+$/.test(name))) return names
  let inString = false
  const prefixed = json.replace(/\\.|"/g, (token) => {
    if (token !== '"') return token
    inString = !inString
    return inString ? '"-' : token
  })
  const written = JSON.parse(prefixed)['-commands']
  return isRecord(written) ? Object.keys(written).map((name) => name.slice(1)) : names
}
