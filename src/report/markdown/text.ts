// Recorded text can come from anyone. These functions are the only way that it enters a report.

/** What a terminal would act on, what reorders or hides text, and halves of surrogate pairs. */
const UNPRINTABLE = /(?![\n\t])[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\u{e0000}-\u{e007f}]/gu

const escaped = (character: string): string =>
  character.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)

/** Writes unprintable characters as `\u001b`. JSON stays valid, and means the same. */
export const printable = (text: string): string => text.replace(UNPRINTABLE, escaped)

/** Printable, and at most `max` characters long before the mark that says it was cut. */
export function clipped(text: string, max: number): string {
  const shown = printable(text.slice(0, max + 1).replaceAll('\r\n', '\n'))
  if (text.length <= max && shown.length <= max) return shown
  return `${shown.slice(0, max).replace(/\p{Cs}$/u, '')}…`
}

export const oneLine = (text: string, max: number): string =>
  clipped(text.replace(/\s+/g, ' ').trim(), max)

/** A run of backticks that is longer than any in the text. */
function fenceFor(text: string, least: number): string {
  const runs = text.match(/`+/g) ?? []
  return '`'.repeat(runs.reduce((longest, run) => Math.max(longest, run.length + 1), least))
}

/** A code span, on one line. */
export function inline(text: string, max = 200): string {
  const line = oneLine(text, max) || ' '
  const fence = fenceFor(line, 1)
  return fence.length > 1 ? `${fence} ${line} ${fence}` : `${fence}${line}${fence}`
}

/** A name or a path: bare if Markdown gives none of it a meaning, and otherwise a code span. */
export const word = (text: string): string =>
  /^(?!www\.)[a-z\d/.][a-z\d/.?=-]{0,199}(:\d+)?$/i.test(text) ? text : inline(text)

/** A code block. It must start a line, and not be indented. */
export function fenced(text: string): string {
  const body = printable(text)
  const fence = fenceFor(body, 3)
  return `${fence}\n${body}\n${fence}`
}
