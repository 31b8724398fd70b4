import { MASK } from '../mask-text.ts'
import type { Masker } from '../masker.ts'

/** The shell's current and previous folder. Left out, since `pwd` would be masked as a password. */
const FOLDERS = /^(OLD)?PWD$/
/** These hold credentials in forms that no rule can find them in. */
const OPAQUE = /(^|_)(DSN|CONNECTION_?STRING|WEBHOOK(_URL)?|SALT|AUTH|PAT)$|_auth$/i
const ADDRESS = /(DATABASE|DB|REDIS|MONGO(DB)?|POSTGRES|PG|MYSQL|AMQP|SMTP)\w*_UR[LI]$/i

/** The environment, sorted. The profiler masks secret names and URL credentials on top of this. */
export function maskEnvironment(
  environment: Record<string, string | undefined>,
  masker: Masker,
): Record<string, string> {
  const variables = Object.entries(environment)
    .filter(([name]) => !FOLDERS.test(name))
    .sort(([a], [b]) => a.localeCompare(b))
    .map(([name, value = '']) => {
      // An address is shown only where its credentials were found, or it plainly has none.
      const isUnderstood =
        masker.maskText(value) !== value || /^(file:|[\w+]+:\/\/)[^@?;]*$/.test(value)
      const hidden = OPAQUE.test(name) || (ADDRESS.test(name) && !isUnderstood)
      return [name, hidden && value ? MASK : value]
    })
  return Object.fromEntries(variables)
}
