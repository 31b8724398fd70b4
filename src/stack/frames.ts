import { isAbsolute } from 'node:path'
import type { CallSite } from '../profiler/profile.ts'
import { fromEvaluatedMap, fromMapOnDisk } from './source-maps.ts'

export type StackFrame = CallSite & {
  /** In the user's own code: not Node, not a package, not Lantern. */
  user: boolean
}

const FRAME = /^\s+at (?:async )?(?:(.+?) \()?(.+?):(\d+):(\d+)\)?$/
const OWN_FILE = /^(.*[\\/])src[\\/]stack[\\/]frames\.[jt]s$/

let ownPlaces: string[] | undefined

/** The positions in the text of a stack, as they are written there. */
export function parseStack(stack: string): CallSite[] {
  return stack.split('\n').flatMap((text) => {
    const [, name, file, line, column] = (text.length < 2000 && FRAME.exec(text)) || []
    if (!file) return []
    return [{ file, line: Number(line), column: Number(column), ...(name && { function: name }) }]
  })
}

/**
 * An error's frames, innermost first, with source maps applied.
 * @example stackFrames(error).find((frame) => frame.user)
 */
export function stackFrames(error: { stack?: unknown }): StackFrame[] {
  const { stack } = error
  // Node, or a formatter that a test runner has installed, may have mapped the text already.
  const formatter = Error.prepareStackTrace?.name ?? 'ErrorPrepareStackTrace'
  const isUnmapped = !process.sourceMapsEnabled && formatter === 'ErrorPrepareStackTrace'
  return parseStack(typeof stack === 'string' ? stack : '').map((position) => {
    const site = (isUnmapped && fromEvaluatedMap(position)) || fromMapOnDisk(position)
    return { ...site, user: isUserFile(site.file) }
  })
}

/** Whether a source-mapped path is the user's own code: not Node, not a package, not Lantern. */
export function isUserFile(file: string): boolean {
  ownPlaces ??= findOwnPlaces()
  return (
    isAbsolute(file) &&
    !/[\\/]node_modules[\\/]/.test(file) &&
    !ownPlaces.some((place) => file.replaceAll('\\', '/').startsWith(place))
  )
}

/**
 * Where Lantern's code is, which matters when it is linked or bundled. In a bundle with no source
 * map it cannot be told from the user's, so the whole bundle counts as ours and no site is guessed.
 */
function findOwnPlaces(): string[] {
  const limit = Error.stackTraceLimit
  Error.stackTraceLimit = 1
  const [here] = parseStack(new Error().stack ?? '')
  Error.stackTraceLimit = limit
  if (!here) return []
  const { file } = fromMapOnDisk(here)
  const root = OWN_FILE.exec(file)?.[1]
  const places = root ? [`${root}src/`, `${root}collectors/`] : [file]
  return places.map((place) => place.replaceAll('\\', '/'))
}
