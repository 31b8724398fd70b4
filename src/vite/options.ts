import { CLIENT_RULES, PATH_RULE } from '../options/access-rules.ts'
import { checkOptions } from '../options/check.ts'
import { matches, must, shape } from '../options/rules.ts'

export interface LanternToolbarOptions {
  /** The address of the Hono app that has `lantern()`, such as `http://localhost:3000`. */
  server: string
  /** The path of Lantern's own routes below `server`. Default `'/_lantern'`. */
  path?: string | undefined
  /** Who gets the toolbar from Vite besides this machine, as for `lantern()`. */
  allow?:
    | { hosts?: readonly string[] | undefined; addresses?: readonly string[] | undefined }
    | undefined
}

const RULES = {
  server: must(
    'an address such as "http://localhost:3000"',
    (value) => matches(/^https?:\/\/[^?#@\s]+$/i)(value) && URL.canParse(value),
    { secret: true },
  ),
  path: PATH_RULE,
  allow: shape(CLIENT_RULES),
}

/** Checks the options, and gives the URL of Lantern's own routes, with no trailing slash. */
export function lanternUrl(options: LanternToolbarOptions): URL {
  checkOptions('lanternToolbar', options, RULES, ['server'])
  const { server, path = '/_lantern' } = options
  return new URL(server.replace(/\/+$/, '') + path.replace(/\/$/, ''))
}
