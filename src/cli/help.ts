import type { Parameter, Signature } from './command.ts'

function table(rows: [name: string, description: string][]): string {
  const width = Math.max(...rows.map(([name]) => name.length))
  return rows.map(([name, text]) => `  ${name.padEnd(width)}  ${text}`).join('\n')
}

function spelling(name: string, { type, position, short }: Parameter): string {
  if (position) return position === 'required' ? `<${name}>` : `[${name}]`
  const value = type === 'boolean' ? '' : type === 'number' ? ' N' : ' TEXT'
  return `${short ? `-${short}, ` : ''}--${name}${value}`
}

function usage(name: string, { parameters }: Signature): string {
  const positional = Object.entries(parameters).filter(([, { position }]) => position)
  return [name, ...positional.map((entry) => spelling(...entry))].join(' ')
}

export function commandHelp(name: string, command: Signature): string {
  const rows = Object.entries(command.parameters).map(([key, parameter]): [string, string] => [
    spelling(key, parameter),
    parameter.description,
  ])
  return `Usage: hono-lantern ${usage(name, command)} [flags]\n\n${command.description}\n\n${table(rows)}`
}

export function overview(commands: Record<string, Signature>): string {
  const rows = Object.entries(commands).map(([name, command]): [string, string] => [
    usage(name, command),
    command.description.replace(/\. .*/, '.'),
  ])
  return `Usage: hono-lantern <command> [flags]

${table(rows)}

Run it in the app's folder. "hono-lantern <command> --help" lists a command's flags.
Exit codes: 0 fine, 1 worse or failed, 2 wrong use.`
}
