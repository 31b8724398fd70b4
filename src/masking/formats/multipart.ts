import { MASK } from '../mask-text.ts'
import type { Redaction } from '../redaction.ts'

const HEAD_END = '\r\n\r\n'
const DISPOSITION = /^content-disposition:.*/im
const FIELD_NAME = /;\s*name\s*=\s*(?:"([^"]*)"|([^\s;]+))/i
const FILE_NAME = /;\s*filename\*?\s*=/i

/** The body with `[file]` for each file's content, and a mask for each secret field's value. */
export function maskMultipart(
  text: string,
  contentType: string,
  names: Pick<Redaction, 'isSecret'>,
): { text: string; lostFiles: boolean } {
  const [, quoted, bare] = /;\s*boundary=(?:"([^"]+)"|([^\s;]+))/i.exec(contentType) ?? []
  // A client that sets the content type by hand often loses the boundary, or names another.
  const declared = quoted ?? bare
  const boundary =
    declared && text.includes(`--${declared}`) ? declared : /^--(\S+)/m.exec(text)?.[1]
  if (!boundary) return { text, lostFiles: false }
  const delimiter = `\r\n--${boundary}`
  let lostFiles = false
  const parts = `\r\n${text}`.split(delimiter).map((part) => {
    const end = part.indexOf(HEAD_END)
    if (end < 0 || end + HEAD_END.length === part.length) return part
    const head = part.slice(0, end + HEAD_END.length)
    const disposition = DISPOSITION.exec(head)?.[0] ?? ''
    if (FILE_NAME.test(disposition)) {
      lostFiles = true
      return `${head}[file]`
    }
    const [, quotedName, bareName] = FIELD_NAME.exec(disposition) ?? []
    return names.isSecret(quotedName ?? bareName ?? '') ? head + MASK : part
  })
  return { text: parts.join(delimiter).slice(2), lostFiles }
}
