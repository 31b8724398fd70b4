import type { Profile } from '../../profiler/profile.ts'
import { exchangeOf } from '../exchange.ts'
import { inline } from '../markdown/text.ts'
import type { Change } from './change.ts'
import { fieldPath, type JsonField, jsonFields } from './json-fields.ts'

const MAX_NAMED = 3

type Fields = Map<string, JsonField>

const change = (text: string, worse: boolean): Change => ({ kind: 'response', text, worse })

/** Evens out ids, counts and times: every word that has a digit in it. */
export const withoutIds = (text: string): string =>
  text.replace(/\w[\w.,:-]*/g, (token) => (/\d/.test(token) ? '#' : token))

const nameOf = (path: string): string => path.replace(/^\[\]\./, '')

/**
 * The fields that every object at a path has in `from`, and none in `to`. An optional field, an
 * empty list and the part of a body that was not recorded thus make no difference.
 */
function missingFields(from: Fields, to: Fields): string[] {
  return [...from].flatMap(([path, { objects, keys }]) => {
    const other = to.get(path)
    if (!other?.objects) return []
    return [...keys]
      .filter(([key, count]) => key !== '*' && count === objects && !other.keys.has(key))
      .map(([key]) => nameOf(fieldPath(path, key)))
  })
}

function listed(verb: string, names: string[], worse: boolean): Change[] {
  if (names.length === 0) return []
  const shown = names.slice(0, MAX_NAMED).map((name) => inline(name, 60))
  const rest = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : ''
  return [
    change(`${verb} the field${names.length > 1 ? 's' : ''} ${shown.join(', ')}${rest}`, worse),
  ]
}

function fieldChanges(before: Fields, after: Fields): Change[] {
  const retyped = [...before].flatMap(([path, { types }]) => {
    const [was, now] = [[...types], [...(after.get(path)?.types ?? [])]]
    if (was.length !== 1 || now.length !== 1 || was[0] === now[0]) return []
    const name = path ? inline(nameOf(path), 60) : 'the body'
    return change(`${name} was ${was}, is now ${now}`, was[0] !== 'null')
  })
  return [
    ...listed('lost', missingFields(before, after), true),
    ...retyped.slice(0, MAX_NAMED),
    ...listed('gained', missingFields(after, before), false),
  ]
}

function responseOf(profile: Profile) {
  const { headers, body } = exchangeOf(profile)?.response ?? {}
  return {
    target: `${headers?.location ?? ''}`.replace(/[?#].*/s, ''),
    type: `${headers?.['content-type'] ?? ''}`.replace(/;.*/s, '').toLowerCase(),
    text: body?.text,
    isEmpty: profile.method !== 'HEAD' && profile.status !== 304 && body === null,
  }
}

/** Where a redirect leads, without the query. It is empty for any other response. */
export const redirectTarget = (profile: Profile): string =>
  profile.status >= 300 && profile.status < 400 ? responseOf(profile).target : ''

/** Whether `after` is a redirect, to a place where `before` did not lead. */
export function leadsElsewhere(before: Profile, after: Profile): boolean {
  const target = redirectTarget(after)
  return target !== '' && withoutIds(target) !== withoutIds(redirectTarget(before))
}

/** How two responses with the same status differ in structure. Values are not compared. */
export function responseChanges(first: Profile, second: Profile): Change[] {
  const [before, after] = [responseOf(first), responseOf(second)]
  if (before.target && after.target && withoutIds(before.target) !== withoutIds(after.target)) {
    return [change(`now leads to ${inline(after.target, 100)}`, false)]
  }
  if (before.type && after.type && before.type !== after.type) {
    return [change(`${inline(before.type, 60)} → ${inline(after.type, 60)}`, true)]
  }
  if (!before.type.includes('json') || !before.text) return []
  if (after.isEmpty) return [change('the body is now empty', true)]
  return after.text ? fieldChanges(jsonFields(before.text), jsonFields(after.text)) : []
}
