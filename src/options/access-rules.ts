import { nodeModule } from '../events/node-module.ts'
import { listOf, matches, must, type Rule, type Rules } from './rules.ts'

function isAddress(value: unknown): boolean {
  const [, address = '', bits = '0'] = /^([^/]+)(?:\/(\d+))?$/.exec(String(value)) ?? []
  const family = typeof value === 'string' ? nodeModule('net').isIP(address) : 0
  return family > 0 && Number(bits) <= (family === 4 ? 32 : 128)
}

/** The parts of `allow` that `lantern()` and `lanternToolbar()` share. */
export const CLIENT_RULES: Rules = {
  hosts: listOf(
    must('a host name such as "shop.test"', matches(/^((\*\.)?[\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i)),
  ),
  addresses: listOf(must('an IP address or a range such as "10.0.0.0/8"', isAddress)),
}

export const ORIGINS_RULE: Rule = listOf(
  must(
    'an origin such as "http://localhost:3001", with no path or wildcard',
    (value) => matches(/^https?:\/\/[^/\\?#*@\s]+\/?$/i)(value) && URL.canParse(value),
  ),
)

export const PATH_RULE: Rule = must('a path such as "/_lantern"', matches(/^(\/[\w.~@-]+)+\/?$/))
