import type { CallSite } from '../profiler/profile.ts'

/** Only a frame that ends in `)` has a name. In any other, a ` (` belongs to the path. */
const FRAME = /^\s+at (?:async )?(?:(?=.*\)$)(.+?) \()?(.+?):(\d+):(\d+)\)?$/

/** The positions in the text of a stack, as they are written there. */
export function parseStack(stack: string): CallSite[] {
  return stack.split('\n').flatMap((text) => {
    const [, name, file, line, column] = (text.length < 2000 && FRAME.exec(text)) || []
    if (!file) return []
    return [{ file, line: Number(line), column: Number(column), ...(name && { function: name }) }]
  })
}
