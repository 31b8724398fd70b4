import { MASK } from '../mask.ts'
import type { Judge } from '../rules/judge.ts'
import { namesOneTimeLink, namesTokenStore } from '../rules/token-stores.ts'
import { looksLikeCredential } from '../rules/values.ts'

const LONG_SEGMENT = /([:/])([\w.~%+-]{15,}[\w~%+-]=*)/g
/** A user's id between the name and the token: a number, or one in base64 as Django writes it. */
const USER_ID = /^(?:\d+|[MNO][\w-]{1,7})$/
/** A UUID or a MongoDB id. */
const RECORD_ID = /^(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{24})$/i
const LOOK_BACK = 160

/** Masks a token that an earlier part of its key or path names, as in `sess:…` and `/reset/…`. */
export function maskSegments(text: string, judge: Judge): string {
  return text.replace(LONG_SEGMENT, (match, separator: string, segment: string, at: number) => {
    if (!looksLikeCredential(segment)) return match
    const before = text.slice(Math.max(at - LOOK_BACK, 0), at).split(/[^\w.~%+:/-]/)
    const key = before.at(-1) ?? ''
    const name = key.split(/[:/]/).findLast((it) => !USER_ID.test(it) && !looksLikeCredential(it))
    if (!name || judge.field(name) === 'excepted') return match
    // In an address such as `/api/sessions/…`, a record's id only says which one is meant.
    const isRecord = separator === '/' && /^\/|:\/\//.test(key) && RECORD_ID.test(segment)
    const isNamed = isRecord ? namesOneTimeLink(name) : namesTokenStore(name)
    return isNamed && judge.hides(segment, 'weak') ? separator + MASK : match
  })
}
