import { findSourceMap } from 'node:module'
import type { Frame, StackSupport } from '../types.ts'

type V8Frame = Frame & { getPosition(): number; getScriptHash?(): string }

/** The name of Node's own `Error.prepareStackTrace`. Older versions set none. */
const NODE_FORMATTER = 'ErrorPrepareStackTrace'

export const stack: StackSupport = {
  offsetOf: (frame) => (frame as V8Frame).getPosition(),
  scriptHashOf: (frame) => (frame as V8Frame).getScriptHash?.(),
  originalPosition({ file, line, column }) {
    const entry = findSourceMap(file)?.findEntry(line - 1, column - 1)
    if (!entry || !('originalSource' in entry) || !entry.originalSource) return undefined
    const { originalSource, originalLine, originalColumn } = entry
    return { file: originalSource, line: originalLine + 1, column: originalColumn + 1 }
  },
  // Any other formatter is a test runner's or a loader's, which is there to apply source maps.
  isTextMapped: () =>
    process.sourceMapsEnabled ||
    (Error.prepareStackTrace?.name ?? NODE_FORMATTER) !== NODE_FORMATTER,
}
