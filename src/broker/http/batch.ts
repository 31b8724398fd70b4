import { isObject } from '../../options/rules.ts'
import { answerJson } from '../answer-json.ts'
import { callExposed, findExposed } from '../calls/exposure.ts'
import { MissingParameterError, tooLarge, unreadable } from '../errors.ts'
import { isResponse } from '../is-response.ts'
import { HTTP_CONTEXTS } from '../registry/contexts.ts'
import type { BrokerState } from '../state.ts'
import type { Failure } from './envelope.ts'
import type { RequestInput } from './input.ts'

export interface Batch {
  state: BrokerState
  identity: unknown
  maxCommands: number
  fail(error: unknown): Failure
  warn(message: string): void
}

export function isBatch(service: string): boolean {
  return service.toLowerCase() === 'batch'
}

/** Runs the commands in order, and gives the reply's JSON. */
export async function runBatch(input: RequestInput, batch: Batch): Promise<string> {
  const commands = input.named?.commands
  if (commands === undefined)
    throw new MissingParameterError('The parameter "commands" is missing.')
  if (!isObject(commands)) throw unreadable('"commands" must be an object of commands by name.')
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
      answers.push(`${key}:${answerJson(await runCommand(commands[name], batch), batch.warn)}`)
    } catch (error) {
      answers.push(`${key}:false`)
      errors.push(`${key}:${batch.fail(error).json}`)
    }
  }
  return `{"d":{${answers.join()}}${errors.length > 0 ? `,"errors":{${errors.join()}}` : ''}}`
}

async function runCommand(command: unknown, { state, identity }: Batch): Promise<unknown> {
  if (!isObject(command)) throw unreadable('A command must be an object.')
  const { service, operation, params, ...others } = command
  if (typeof service === 'string' && isBatch(service)) throw unreadable('Batches do not nest.')
  if (typeof service !== 'string' || typeof operation !== 'string') {
    throw new MissingParameterError('A command needs a "service" and an "operation".')
  }
  const transport = { context: 'http-post', visible: HTTP_CONTEXTS } as const
  const exposed = await findExposed(state, { service, operation }, transport)
  if (params != null && typeof params !== 'object') {
    throw unreadable('"params" must be a list of arguments, or an object of named values.')
  }
  const hasNamed = isObject(params) || Object.keys(others).length > 0
  const input = {
    positional: Array.isArray(params) ? params : [],
    named: hasNamed ? { ...others, ...(isObject(params) && params) } : undefined,
  }
  const answer = await callExposed(state, exposed, input, identity)
  if (!isResponse(answer)) return answer
  answer.body?.cancel().catch(() => {})
  throw unreadable('The operation ran, but its answer is a response, which a batch cannot hold.')
}

/**
 * The names of the commands in the order in which the client wrote them. `JSON.parse` sorts keys
 * such as "2" and "1" by number, so the text is parsed again with "-" before every string.
 */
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
  return isObject(written) ? Object.keys(written).map((name) => name.slice(1)) : names
}
