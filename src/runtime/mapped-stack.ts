import type { StackSupport } from './types.ts'

const MAX_COLUMNS = 2 ** 26

/** Bun and Deno apply source maps before anyone sees a frame, so an edit cannot outdate one. */
export const mappedStack: StackSupport = {
  fileOf: (frame) => frame.getFileName(),
  offsetOf: (frame) => (frame.getLineNumber() ?? 0) * MAX_COLUMNS + (frame.getColumnNumber() ?? 0),
  scriptHashOf: () => undefined,
  originalPosition: () => undefined,
  isTextMapped: () => true,
}
