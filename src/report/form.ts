import { isMasked } from './exchange.ts'

/** One part of a multipart body. */
export interface FormPart {
  name: string
  /** Its header lines, as they were sent. */
  head: string
  /** Missing where the profile has only a placeholder, a mask or a piece of it. */
  value: string | undefined
  /** Present for a file. */
  filename: string | undefined
}

export interface Form {
  parts: FormPart[]
  /** The end of the body was recorded, so there were no further parts. */
  isComplete: boolean
}

export const BOUNDARY = /;\s*boundary=(?:"([^"]+)"|([^\s;]+))/i

function parameter(head: string, name: string): string | undefined {
  const pattern = `^content-disposition:.*?;\\s*${name}\\s*=\\s*(?:"([^"]*)"|([^\\s;]*))`
  const [, quoted, bare] = new RegExp(pattern, 'im').exec(head) ?? []
  return quoted ?? bare
}

/** The parts of a recorded multipart body, or `undefined` if it has none. */
export function readForm(text: string, contentType: string): Form | undefined {
  const [, quoted, bare] = BOUNDARY.exec(contentType) ?? []
  const boundary = quoted ?? bare
  if (!boundary) return undefined
  const pieces = `\r\n${text}`.split(`\r\n--${boundary}`).slice(1)
  const end = pieces.findIndex((piece) => piece.startsWith('--'))
  const parts = (end < 0 ? pieces : pieces.slice(0, end)).flatMap((piece, index): FormPart[] => {
    const [, head, value] = /^[ \t]*\r\n(.*?)\r\n\r\n(.*)$/s.exec(piece) ?? []
    if (head === undefined || value === undefined) return []
    const filename = parameter(head, 'filename\\*?')
    const isWhole = index < pieces.length - 1
    const isReal = filename === undefined ? !isMasked(value) && !value.includes('\uFFFD') : !value
    const name = parameter(head, 'name') ?? `part ${index + 1}`
    return [{ name, head, filename, value: isWhole && isReal ? value : undefined }]
  })
  return parts.length > 0 ? { parts, isComplete: end >= 0 } : undefined
}
