import { MASK } from '../mask.ts'
import type { Judge } from '../rules/judge.ts'

const HEAD_END = '\r\n\r\n'
const DISPOSITION = /^content-disposition:.*/im
const FIELD_NAME = /;\s*name\s*=\s*(?:"([^"]*)"|([^\s;]+))/i
const FILE_NAME = /;\s*filename\*?\s*=/i
/** What follows a real delimiter. A line of a file may start with the same characters. */
const AFTER_DELIMITER = /^(?:--\s*$|[ \t]*\r\n[\w-]+:|[ \t]*\r?\n?$|\r\n[\w-]+$|-$)/

/** The body with `[file]` for each file's content, and a mask for each secret field's value. */
export function maskMultipart(
  text: string,
  contentType: string,
  judge: Pick<Judge, 'field' | 'hides'>,
): { text: string; lostFiles: boolean } {
  const [, quoted, bare] = /;\s*boundary=(?:"([^"]+)"|([^\s;]+))/i.exec(contentType) ?? []
  // A client that sets the content type by hand often loses the boundary, or names another.
  const declared = quoted ?? bare
  const boundary =
    declared && text.includes(`--${declared}\r\n`) ? declared : /^--(\S+)/m.exec(text)?.[1]
  if (!boundary) return { text, lostFiles: false }
  const delimiter = `\r\n--${boundary}`
  const parts: string[] = []
  for (const piece of `\r\n${text}`.split(delimiter)) {
    if (parts.length < 2 || AFTER_DELIMITER.test(piece)) parts.push(piece)
    else parts.push(parts.pop() + delimiter + piece)
  }
  let lostFiles = false
  const masked = parts.map((part) => {
    const end = part.indexOf(HEAD_END)
    if (end < 0 || end + HEAD_END.length === part.length) return part
    const head = part.slice(0, end + HEAD_END.length)
    const disposition = DISPOSITION.exec(head)?.[0] ?? ''
    if (FILE_NAME.test(disposition)) {
      lostFiles = true
      return `${head}[file]`
    }
    const [, quotedName, bareName] = FIELD_NAME.exec(disposition) ?? []
    const secrecy = judge.field(quotedName ?? bareName ?? '')
    return judge.hides(part.slice(head.length), secrecy) ? head + MASK : part
  })
  return { text: masked.join(delimiter).slice(2), lostFiles }
}
