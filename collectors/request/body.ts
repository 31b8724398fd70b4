import { type BodyPreview, MASK, type Scope } from '../../src/authoring/index.ts'
import { maskMultipart } from './multipart.ts'

export interface Body {
  contentType: string | null
  /** In bytes. */
  size: number
  /** The masked start of the body; `null` if it is binary or compressed. */
  text: string | null
  /** `text` is not all of it. */
  truncated: boolean
}

const TEXTUAL = /^text\/|json|xml|javascript|urlencoded|graphql|yaml|^multipart\/form-data/i
const XML_FIELD = /(<([\w:.-]{1,200})[^<>]{0,200}>)\s*[^<\s][^<]*/g
const HTML_FIELD = /<(?:input|meta)\s[^<>]*>?/gi

export function describeBody(
  preview: BodyPreview | null,
  headers: Record<string, string | string[]>,
  scope: Scope,
): Body | null {
  if (!preview) return null
  const contentType = headers['content-type']?.toString() ?? null
  const { size } = preview
  const isCompressed = !/^identity$/i.test(`${headers['content-encoding'] ?? 'identity'}`)
  const raw = isCompressed ? null : textOf(preview, contentType)
  if (raw === null) return { contentType, size, text: null, truncated: true }
  const { text, lostFiles } = maskFields(raw, contentType ?? '', scope)
  // `cut` lets the profiler mask a secret of which only the first half is here.
  return {
    contentType,
    size,
    text: preview.truncated ? scope.mask(text, { cut: true }) : text,
    truncated: preview.truncated || lostFiles,
  }
}

function textOf({ start, truncated }: BodyPreview, contentType: string | null): string | null {
  if (typeof start === 'string') return start
  if (contentType !== null && !TEXTUAL.test(contentType)) return null
  const text = decoderFor(contentType).decode(start, { stream: truncated })
  return contentType === null && /[\0\uFFFD]/.test(text) ? null : text
}

function decoderFor(contentType: string | null): TextDecoder {
  try {
    return new TextDecoder(/charset="?([\w-]+)/i.exec(contentType ?? '')?.[1], { ignoreBOM: true })
  } catch {
    return new TextDecoder()
  }
}

/** The profiler masks JSON and query strings in any text. These formats need their own rule. */
function maskFields(
  text: string,
  contentType: string,
  scope: Scope,
): { text: string; lostFiles: boolean } {
  if (/^multipart\//i.test(contentType)) return maskMultipart(text, contentType, scope)
  let masked = text
  if (/urlencoded/i.test(contentType)) {
    masked = text.replace(/(^|&)([^&=]*)=[^&]+/g, (pair, separator: string, name: string) => {
      const [decoded = ''] = new URLSearchParams(name).keys()
      return scope.isSecret(decoded) ? `${separator}${name}=${MASK}` : pair
    })
  } else if (/xml/i.test(contentType) && !/html/i.test(contentType)) {
    masked = text.replace(XML_FIELD, (field, tag: string, name: string) =>
      scope.isSecret(name) ? tag + MASK : field,
    )
  } else if (/html/i.test(contentType) && /<(input|meta)/i.test(text)) {
    masked = text.replace(HTML_FIELD, (tag) => {
      const name = /\sname\s*=\s*["']?([^"'\s>]+)/i.exec(tag)?.[1] ?? ''
      if (!scope.isSecret(name) && !/\stype\s*=\s*["']?password/i.test(tag)) return tag
      return tag.replace(
        /(\s(?:value|content)\s*=\s*)("[^"]+"?|'[^']+'?|[^\s"'>]+)/i,
        `$1"${MASK}"`,
      )
    })
  }
  return { text: masked, lostFiles: false }
}
