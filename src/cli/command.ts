import type { App } from './app.ts'

/** The command was used wrongly: exit code 2. Any other error gives 1. */
export class UsageError extends Error {}

export interface Parameter {
  /** `strings` may be given several times, and a `number` is whole and not negative. */
  type: 'string' | 'strings' | 'number' | 'boolean'
  description: string
  /** Without it, the parameter is a flag. */
  position?: 'required' | 'optional'
  short?: string
}

export interface Result {
  /** Markdown. */
  text: string
  /** What `--json` prints. */
  data: unknown
  /** Something got worse, or could not be checked: exit code 1. */
  failed?: boolean
}

/** One function, which the command line and the MCP server both offer from this description. */
export interface Command<Input = never> {
  description: string
  parameters: Record<string, Parameter>
  /** It sends requests to the app, or writes files. */
  hasEffects?: boolean
  run(input: Input, app: App): Promise<Result>
}

export type Signature = Pick<Command, 'description' | 'parameters'>
