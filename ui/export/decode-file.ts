/**
 * UTF-8, or UTF-16 as PowerShell's `>` writes it. JSON starts with an ASCII character, so zero
 * bytes reveal a wider encoding even without a byte order mark.
 */
function encodingOf([first, second, third, fourth]: Uint8Array): string {
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) return 'utf-32'
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le'
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8'
}

/** A file's text, or why it has none. A code page is never guessed: nothing says which it is. */
export function decodeFile(bytes: Uint8Array): string | { problem: string } {
  const encoding = encodingOf(bytes)
  if (encoding === 'utf-32') return { problem: 'is in UTF-32. Save it as UTF-8.' }
  try {
    // With `stream`, a file that is cut inside a character is reported as incomplete JSON.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true })
  } catch {
    const text = new TextDecoder(encoding).decode(bytes)
    const line = text.slice(0, text.indexOf('\uFFFD')).split('\n').length
    const cause =
      encoding === 'utf-8' ? ': it may have been saved in a code page such as Windows-1252' : ''
    return {
      problem: `is not valid ${encoding.toUpperCase()} at line ${line}${cause}. Save it as UTF-8, or export the profile again.`,
    }
  }
}
