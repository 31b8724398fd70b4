import type { CallSite } from '../profiler/profile.ts'
import { runtime } from '../runtime/index.ts'
import { isUserFile } from './own-files.ts'
import { parseStack } from './parse.ts'
import { fromEvaluatedMap, fromMapOnDisk } from './source-maps.ts'

export type StackFrame = CallSite & {
  /** In the user's own code: not Node, not a package, not Lantern. */
  user: boolean
}

/**
 * An error's frames, innermost first, with source maps applied.
 * @example stackFrames(error).find((frame) => frame.user)
 */
export function stackFrames(error: { stack?: unknown }): StackFrame[] {
  if (runtime.stack.whyNoLines?.()) return []
  const { stack } = error
  const isUnmapped = !runtime.stack.isTextMapped()
  return parseStack(typeof stack === 'string' ? stack : '').map((position) => {
    const site = (isUnmapped && fromEvaluatedMap(position)) || fromMapOnDisk(position)
    return { ...site, user: isUserFile(site.file) }
  })
}
