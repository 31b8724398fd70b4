import type { Frame, StackSupport } from '../types.ts'

const NO_SOURCE_MAP =
  "Files and lines are not shown, since a Worker cannot read its bundle's source map. The terminal has them for an error that is logged."

/** Vite's module runner installs one, which applies its source maps. workerd has none of its own. */
const hasFormatter = (): boolean => typeof Error.prepareStackTrace === 'function'

export const stack: StackSupport = {
  offsetOf: (frame) => (frame as Frame & { getPosition(): number }).getPosition(),
  scriptHashOf: (frame) => (frame as Frame & { getScriptHash?(): string }).getScriptHash?.(),
  originalPosition: () => undefined,
  isTextMapped: hasFormatter,
  whyNoLines: () => (hasFormatter() ? undefined : NO_SOURCE_MAP),
}
