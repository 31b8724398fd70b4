import { runTask } from '../events/tasks.ts'
import { checkOptions } from '../options/check.ts'
import { isObject, type Rules } from '../options/rules.ts'
import type { Input } from './calls/arguments.ts'
import { callExposed, findExposed, loadOperations } from './calls/exposure.ts'
import { messageOf, ServiceError } from './errors.ts'
import { isResponse } from './is-response.ts'
import { parseJson } from './json.ts'
import { consoleCommands } from './logger.ts'
import { anything } from './option-rules.ts'
import { type BrokerState, stateOf } from './state.ts'
import type { Broker } from './types.ts'

interface Output {
  write(text: string): unknown
}

export interface ConsoleOptions {
  identity?: unknown
  /** Default `process.stdout`. */
  stdout?: Output
  /** Default `process.stderr`. */
  stderr?: Output
}

const USAGE = `Usage:
  list                                the operations that the command line can call
  exec <service> <operation> [json]   calls one; json is a list of arguments, or named values
`
const OPTION_RULES: Rules = { identity: anything, stdout: anything, stderr: anything }
const TRANSPORT = { context: 'cli', visible: ['cli'] } as const

/**
 * Runs `list`, or `exec <service> <operation> [json]` in the `cli` context. It resolves to the exit
 * code, and after a failure sets `process.exitCode` to it.
 * @example await runConsole(broker, process.argv.slice(2))
 */
export async function runConsole<Services>(
  broker: Broker<Services>,
  argv: readonly string[] = process.argv.slice(2),
  options: ConsoleOptions = {},
): Promise<number> {
  const state = stateOf(broker, 'runConsole')
  checkOptions('runConsole', options, OPTION_RULES)
  const { identity, stdout = process.stdout, stderr = process.stderr } = options
  const fail = (text: string, code: number): number => {
    stderr.write(text)
    process.exitCode = code
    return code
  }
  const words = argv[0] === process.execPath ? argv.slice(2) : argv
  const [verb = '', service = '', operation = '', json] = words
  if (['help', '--help', '-h'].includes(verb)) {
    stdout.write(USAGE)
    return 0
  }
  const isList = verb === 'list' && words.length === 1
  if (!isList && !(verb === 'exec' && operation && words.length <= 4)) return fail(USAGE, 2)

  async function run(): Promise<string> {
    if (isList) return print(await list(state))
    const exposed = await findExposed(state, { service, operation }, TRANSPORT)
    return print(await callExposed(state, exposed, readInput(json), identity))
  }

  consoleCommands.running++
  try {
    // The profile's name leaves the JSON out: it may hold a password that could not be masked.
    stdout.write(await runTask({ kind: 'cli', name: words.slice(0, 3).join(' ') }, run))
    return 0
  } catch (error) {
    return fail(`${explain(error)}\n`, 1)
  } finally {
    consoleCommands.running--
  }
}

function readInput(json: string | undefined): Input {
  const value = json === undefined ? [] : parseJson(json, 'The last argument')
  if (isObject(value)) return { positional: [], named: value }
  return { positional: Array.isArray(value) ? value : [value], named: undefined }
}

async function list({ registry }: BrokerState): Promise<unknown> {
  await Promise.all(
    registry.names().flatMap((name) => registry.responders(name).map(loadOperations)),
  )
  return registry.describe().flatMap(({ name: service, responders }) =>
    responders
      .flatMap(({ enabled, operations }) => (enabled ? operations : []))
      .filter(({ contexts }) => contexts.includes('cli'))
      .filter(({ name }, index, all) => all.findIndex((other) => other.name === name) === index)
      .map(({ name, params, aliases }) => ({ service, operation: name, params, aliases })),
  )
}

async function print(answer: unknown): Promise<string> {
  return isResponse(answer) ? answer.text() : `${JSON.stringify(answer, null, 2) ?? 'null'}\n`
}

function explain(error: unknown): string {
  if (!(error instanceof ServiceError)) return (error as Error)?.stack ?? messageOf(error)
  const isUnknown = error.code === 1004 || error.code === 1007
  const hint = isUnknown ? ' "list" shows the operations that have the context "cli".' : ''
  return `Error ${error.code}: ${error.message}${hint}`
}
