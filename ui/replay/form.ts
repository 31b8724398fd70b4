import { isMasked } from '../../src/report/exchange.ts'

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

const BOUNDARY = /;\s*boundary=(?:"([^"]+)"|([^\s;]+))/i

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

/** As browsers write a name into a part's header. */
const quote = (name: string): string => `"${name.replace(/["\r\n]/g, encodeURIComponent)}"`

/** A body of the known parts, and those that `answerFor` gives. The others are left out. */
export function writeForm(
  parts: FormPart[],
  contentType: string,
  answerFor: (index: number) => File | string | undefined,
): { body: Blob; contentType: string } {
  // A chosen file may hold the recorded boundary.
  const boundary = `lantern-${crypto.getRandomValues(new Uint32Array(4)).join('')}`
  const chunks = parts.flatMap((part, index) => {
    const value = part.value ?? answerFor(index)
    if (value === undefined) return []
    const head =
      typeof value === 'string'
        ? part.head
        : `Content-Disposition: form-data; name=${quote(part.name)}; filename=${quote(value.name)}\r\nContent-Type: ${value.type || 'application/octet-stream'}`
    return [`--${boundary}\r\n${head}\r\n\r\n`, value, '\r\n']
  })
  return {
    body: new Blob([...chunks, `--${boundary}--\r\n`]),
    contentType: contentType.replace(BOUNDARY, `; boundary=${boundary}`),
  }
}
