import { MASK, type Scope } from '../../src/authoring/index.ts'

/** The shell's own, which only look like `pwd` for password. */
const FOLDERS = /^(OLD)?PWD$/
/** These hold credentials in forms that no rule can find them in. */
const OPAQUE = /(^|_)(DSN|CONNECTION_?STRING|WEBHOOK(_URL)?|SALT|AUTH|PAT)$|_auth$/i
const ADDRESS = /(DATABASE|DB|REDIS|MONGO(DB)?|POSTGRES|PG|MYSQL|AMQP|SMTP)\w*_UR[LI]$/i

/** The environment, sorted. The profiler masks secret names and URL credentials on top of this. */
export function readEnvironment(scope: Scope): Record<string, string> {
  const variables = Object.entries(process.env)
    .filter(([name]) => !FOLDERS.test(name))
    .sort(([a], [b]) => a.localeCompare(b))
    .map(([name, value = '']) => {
      // An address is shown only where its credentials were found, or it plainly has none.
      const isUnderstood = scope.mask(value) !== value || /^(file:|[\w+]+:\/\/)[^@?;]*$/.test(value)
      const hidden = OPAQUE.test(name) || (ADDRESS.test(name) && !isUnderstood)
      return [name, hidden && value ? MASK : value]
    })
  return Object.fromEntries(variables)
}
