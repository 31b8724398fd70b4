import { BOUNDARY, type FormPart } from '../../src/report/form.ts'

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
