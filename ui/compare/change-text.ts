import { h } from 'preact'
import { type Change, describeChanges } from '../../src/report/changes/index.ts'
import type { View } from '../kit/html.ts'

/** A Markdown code span. Its text has no run of backticks as long as the fence. */
const CODE_SPAN = /(`+)(.+?)\1/

/** Such as "200 → 500, lost the field `email`", with its code spans as elements. */
export function changeText(changes: Change[]): View {
  // Splitting gives plain text, a fence and the code, in turn.
  return describeChanges(changes)
    .split(CODE_SPAN)
    .map((part, at) => [part, null, h('code', null, part.trim())][at % 3])
}
