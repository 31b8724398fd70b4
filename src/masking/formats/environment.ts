import { MASK } from '../mask.ts'
import type { Environment } from '../redaction.ts'
import type { Judge } from '../rules/judge.ts'

/** The shell's current and previous folder. Left out, since `pwd` would be masked as a password. */
const FOLDERS = /^(OLD)?PWD$/
/** These hold credentials in forms that no rule can find them in. */
const OPAQUE = /(^|_)(DSN|CONNECTION_?STRING|WEBHOOK(_URL)?|SALT|PEPPER|AUTH|PAT)$|_auth$/i
const ADDRESS = /(DATABASE|DB|REDIS|MONGO(DB)?|POSTGRES|PG|MYSQL|AMQP|SMTP)\w*_UR[LI]$/i
const PLAIN_ADDRESS = /^(file:|[\w+]+:\/\/)[^@?;]*$|^[\w+]+:\/\/[\w-]+@[^@?;]*$/

/** The environment, sorted and masked. */
export function maskEnvironment(environment: Environment, judge: Judge): Record<string, string> {
  const variables = Object.entries(environment)
    .filter(([name]) => !FOLDERS.test(name))
    .sort(([a], [b]) => (a.toUpperCase() < b.toUpperCase() ? -1 : 1))
    .map(([name, value]) => [name, maskVariable(name, String(value ?? ''), judge)])
  return Object.fromEntries(variables)
}

function maskVariable(name: string, value: string, judge: Judge): string {
  const secrecy = judge.field(name)
  const masked = judge.text(value, secrecy)
  // An address is shown only where its credentials were found, or it plainly has none.
  const isOpaque =
    OPAQUE.test(name) || (ADDRESS.test(name) && masked === value && !PLAIN_ADDRESS.test(value))
  return judge.hides(value, isOpaque && secrecy !== 'excepted' ? 'strong' : secrecy) ? MASK : masked
}
