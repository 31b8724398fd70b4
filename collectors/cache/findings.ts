import type { Finding } from '../../src/authoring/index.ts'
import { formatCount } from '../../src/report/format.ts'
import type { CacheFinding } from './data.ts'

export function titleOf({ type, command, count, sameKey }: CacheFinding): string {
  const times = `${formatCount(count)} times`
  if (type === 'failed') return `Cache ${command} failed${count > 1 ? ` ${times}` : ''}`
  return sameKey ? `Cache ${command} of one key, ${times}` : `Cache ${command} in a loop, ${times}`
}

/** What went wrong, or what to do instead. */
export function adviceFor({ error, command, sameKey }: CacheFinding): string {
  if (error !== undefined) return error
  if (command === 'HGET' && sameKey) return 'One HMGET could read all the fields.'
  if (sameKey) return 'Keep the first result, and use it again.'
  if (command.startsWith('get')) return `One ${command} can take a list of keys.`
  return `One ${command === 'GET' ? 'MGET or ' : ''}pipeline could read them all.`
}

export function cacheFindings({ findings }: { findings: CacheFinding[] }): Finding[] {
  return findings.map((finding) => ({
    type: finding.type,
    level: finding.type === 'failed' ? 'error' : 'warn',
    title: titleOf(finding),
    detail: `${`${finding.command} ${finding.key}`.trimEnd()}\n${adviceFor(finding)}`,
    site: finding.site,
  }))
}
