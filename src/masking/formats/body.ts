import { MASK } from '../mask-text.ts'
import type { Redaction } from '../redaction.ts'
import { maskMultipart } from './multipart.ts'

const XML_FIELD = /(<([\w:.-]{1,200})[^<>]{0,200}>)\s*[^<\s][^<]*/g
const HTML_FIELD = /<(?:input|meta)\s[^<>]*>?/gi

export interface MaskedBody {
  text: string
  /** The content of an uploaded file was left out. */
  lostFiles: boolean
}

/** Forms, XML and HTML. JSON needs no rule here: `maskText` finds it in any text. */
export function maskBody(text: string, contentType: string, names: Redaction): MaskedBody {
  if (/^multipart\//i.test(contentType)) return maskMultipart(text, contentType, names)
  let masked = text
  if (/urlencoded/i.test(contentType)) {
    masked = text.replace(/(^|&)([^&=]*)=[^&]+/g, (pair, separator: string, name: string) => {
      const [decoded = ''] = new URLSearchParams(name).keys()
      return names.isSecret(decoded) ? `${separator}${name}=${MASK}` : pair
    })
  } else if (/xml/i.test(contentType) && !/html/i.test(contentType)) {
    masked = text.replace(XML_FIELD, (field, tag: string, name: string) =>
      names.isSecret(name) ? tag + MASK : field,
    )
  } else if (/html/i.test(contentType) && /<(input|meta)/i.test(text)) {
    masked = text.replace(HTML_FIELD, (tag) => {
      const name = /\sname\s*=\s*["']?([^"'\s>]+)/i.exec(tag)?.[1] ?? ''
      if (!names.isSecret(name) && !/\stype\s*=\s*["']?password/i.test(tag)) return tag
      return tag.replace(
        /(\s(?:value|content)\s*=\s*)("[^"]+"?|'[^']+'?|[^\s"'>]+)/i,
        `$1"${MASK}"`,
      )
    })
  }
  return { text: masked, lostFiles: false }
}
