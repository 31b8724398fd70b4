import { LANTERN_VERSION } from '../../collectors/config/versions.ts'
import { didYouMean } from '../options/rules.ts'
import { messageOf } from '../report/format.ts'
import { clipped, printable } from '../report/markdown/text.ts'
import { App, type AppLocation, DEFAULT_WAIT_SECONDS } from './app.ts'
import { readArguments } from './arguments.ts'
import { type Command, type Parameter, type Signature, UsageError } from './command.ts'
import { TOOLS } from './commands/index.ts'
import { skill } from './commands/skill.ts'
import { commandHelp, overview } from './help.ts'
import { mcp, serveMcp } from './mcp.ts'

export interface Output {
  code: 0 | 1 | 2
  stdout?: string
  stderr?: string
}

const COMMANDS: Record<string, Signature & Partial<Command>> = { ...TOOLS, skill, mcp }

const SHARED_FLAGS: Record<string, Parameter> = {
  dir: { type: 'string', description: "The app's folder, or its file store's. Default: this one." },
  url: { type: 'string', description: 'Ask the server at this address, and not the file store.' },
  wait: {
    type: 'number',
    description: `Seconds that the app may take to restart. Default ${DEFAULT_WAIT_SECONDS}.`,
  },
  json: { type: 'boolean', description: 'Print data, not Markdown.' },
}

async function run([name, ...args]: string[], cwd: string): Promise<Output> {
  if (name === undefined) return { code: 2, stderr: overview(COMMANDS) }
  if (['help', '--help', '-h'].includes(name)) return { code: 0, stdout: overview(COMMANDS) }
  if (['--version', '-v'].includes(name)) return { code: 0, stdout: LANTERN_VERSION }
  if (name.startsWith('-')) throw new UsageError(`The command comes first, before ${name}.`)
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined
  if (!command) {
    throw new UsageError(`There is no command "${name}".${didYouMean(name, Object.keys(COMMANDS))}`)
  }
  const parameters = { ...command.parameters, ...SHARED_FLAGS }
  if (args.includes('--help') || args.includes('-h')) {
    return { code: 0, stdout: commandHelp(name, { ...command, parameters }) }
  }
  const { dir, url, wait, json, ...input } = readArguments(args, parameters)
  const location = { cwd, dir, url, wait } as AppLocation
  // Made for `mcp` too, so that a wrong flag is reported at once.
  const app = new App(location)
  if (!command.run) return serveMcp(location).then(() => ({ code: 0 }))
  const { text, data, failed } = await command.run(input as never, app).finally(() => app.close())
  return { code: failed ? 1 : 0, stdout: json ? printable(JSON.stringify(data, null, 2)) : text }
}

/** Runs the command line with these arguments. It prints nothing, and never rejects. */
export async function main(args: string[], cwd: string): Promise<Output> {
  try {
    return await run(args, cwd)
  } catch (fault) {
    const stderr = clipped(messageOf(fault), 2000)
    if (!(fault instanceof UsageError)) return { code: 1, stderr }
    const [name = ''] = args
    const topic = Object.hasOwn(COMMANDS, name) ? `${name} ` : ''
    return { code: 2, stderr: `${stderr}\nSee "hono-lantern ${topic}--help".` }
  }
}
