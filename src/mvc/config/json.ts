/**
 * Parses JSON in UTF-8 or UTF-16. An error gives the line and column, but quotes none of the text,
 * which may be secret.
 */
export function parseJsonFile(bytes: Uint8Array, name: string): unknown {
  const text = decode(bytes, name)
  if (text.trim() === '') throw new SyntaxError(`${name}:1:1: The file is empty. Write {} in it.`)
  try {
    return JSON.parse(text)
  } catch {
    const offset = errorOffset(text)
    throw new SyntaxError(
      `${name}:${lineAndColumn(text, offset)}: Invalid JSON: ${explain(text, offset)}`,
    )
  }
}

function decode(bytes: Uint8Array, name: string): string {
  const [first, second, third, fourth] = bytes
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    throw new SyntaxError(`${name}:1:1: The file is in UTF-32, or is no text. Save it as UTF-8.`)
  }
  // JSON starts with an ASCII character, so a zero byte gives UTF-16 away even without a mark.
  const isLittle = first === 0xff || second === 0
  const encoding = isLittle ? 'utf-16le' : first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8'
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes)
    const position = lineAndColumn(lossy, lossy.indexOf('\uFFFD'))
    throw new SyntaxError(
      `${name}:${position}: The file is not valid ${encoding.toUpperCase()} here. Save it as UTF-8.`,
    )
  }
}

/** V8 gives no position for some errors, so search for the longest prefix that is still valid. */
function errorOffset(text: string): number {
  let good = 0
  let bad = text.length + 1
  while (bad - good > 1) {
    const middle = (good + bad) >> 1
    if (couldContinue(text.slice(0, middle))) good = middle
    else bad = middle
  }
  return good
}

function couldContinue(start: string): boolean {
  try {
    JSON.parse(start)
    return true
  } catch (cause) {
    const { message } = cause as SyntaxError
    const position = / at position (\d+)( \(.*\))?$/.exec(message)?.[1]
    return position ? Number(position) >= start.length : message.startsWith('Unexpected end')
  }
}

function lineAndColumn(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/)
  return `${lines.length}:${(lines.at(-1) as string).length + 1}`
}

function explain(text: string, offset: number): string {
  const found = text.charAt(offset)
  if (found === '') return 'the file ends too early.'
  if (found === '/') return 'comments are not allowed. Remove it, or use a .js file.'
  if (/[\]}]/.test(found) && text.slice(0, offset).trimEnd().endsWith(',')) {
    return 'remove the comma before this bracket.'
  }
  if (/['‘’“”]/.test(found)) return 'use straight double quotes.'
  const code = found.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')
  return `unexpected ${/[!-~]/.test(found) ? `'${found}'` : `character U+${code}`}.`
}
