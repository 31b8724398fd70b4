import { runTask } from '../events/tasks.ts'
import { asksForHelp, tokenize } from '../input/command-line.ts'
import { checkOptions } from '../options/check.ts'
import type { Rules } from '../options/rules.ts'
import { answerJson } from './answer-json.ts'
import { callExposed, findExposed, loadOperations } from './calls/exposure.ts'
import { readArguments } from './console-arguments.ts'
import { asServiceError, messageOf, ServiceError } from './errors.ts'
import { isResponse } from './is-response.ts'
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
  list                                        the operations that the command line can call
  exec <service> <operation> [arguments...]   calls one

An argument is a word or JSON, and --name value gives a parameter by its name. A lone JSON list
holds all the arguments, and a lone JSON object the named values. All after -- is plain text.
`
const OPTION_RULES: Rules = { identity: anything, stdout: anything, stderr: anything }
const TRANSPORT = { context: 'cli', visible: ['cli'] } as const

/**
 * Runs `list`, or `exec <service> <operation> [arguments...]` in the `cli` context. It resolves to
 * the exit code, and after a failure sets `process.exitCode` to it.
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
  const warn = (text: string): unknown => stderr.write(`${text}\n`)
  const words = argv[0] === process.execPath ? argv.slice(2) : argv
  if (words[0] === 'help' || asksForHelp(words)) {
    stdout.write(USAGE)
    return 0
  }
  const tokens = tokenize(words)
  const [verb, service, operation] = tokens.map(({ text }) => text)
  const hasLongFlag = [service, operation].some((text) => text?.startsWith('--'))
  const isList = verb === 'list' && tokens.length === 1
  if (!isList && !(verb === 'exec' && service && operation && !hasLongFlag)) return fail(USAGE, 2)

  /** What to show after an error, for as long as the error would be a mistake in the line. */
  let usage: string | undefined = isList ? undefined : USAGE
  async function run(): Promise<unknown> {
    if (!service || !operation) return list(state)
    const exposed = await findExposed(state, { service, operation }, TRANSPORT)
    const params = exposed.operation.params?.map(({ name, required }) =>
      required ? `<${name}>` : `[${name}]`,
    )
    if (params) usage = `Usage: ${['exec', service, operation, ...params].join(' ')}\n`
    const input = readArguments(tokens.slice(3), exposed.operation, warn)
    usage = undefined
    return callExposed(state, exposed, input, identity)
  }
  const print = async (answer: unknown): Promise<string> =>
    isResponse(answer) ? answer.text() : `${answerJson(answer, warn, 2)}\n`

  consoleCommands.running++
  try {
    // The profile's name leaves the arguments out: one may be a password that could not be masked.
    const name = isList ? 'list' : `exec ${service} ${operation}`
    stdout.write(await runTask({ kind: 'cli', name }, () => run().then(print)))
    return 0
  } catch (thrown) {
    const error = asServiceError(thrown)
    // An operation that every responder passes on looks like one that does not exist.
    if (error instanceof ServiceError && error.code === 1004) usage = USAGE
    const isMistake = usage && error instanceof ServiceError && error.status < 500
    return isMistake ? fail(`${explain(error)}\n\n${usage}`, 2) : fail(`${explain(error)}\n`, 1)
  } finally {
    consoleCommands.running--
  }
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

function explain(error: unknown): string {
  if (!(error instanceof ServiceError)) return (error as Error)?.stack ?? messageOf(error)
  const isUnknown = error.code === 1004 || error.code === 1007
  const hint = isUnknown ? ' "list" shows the operations that have the context "cli".' : ''
  return `Error ${error.code}: ${error.message}${hint}`
}
