import { MASK } from '../mask.ts'
import type { Judge } from '../rules/judge.ts'
import { decodeComponent } from '../text/decode.ts'
import { maskMultipart } from './multipart.ts'

const FORM_FIELD = /(^|&)([^&=]*)=([^&]+)/g
const XML_FIELD = /(<([\w:.-]{1,200})[^<>]{0,200}>(?:<!\[CDATA\[)?)([^<]*?)(?=\]\]>|<|$)/g
/** A quoted value may hold `>`, as in `x-show="n > 1"`. The preview may end within the tag. */
const HTML_FIELD = /<(input|meta|textarea)\s(?:[^<>=]+|=\s*(?:"[^"]*"?|'[^']*'?)?)*(?:>([^<]*))?/gi
const HTML_VALUE = /(\s(?:value|content)\s*=\s*)(?:"([^"]+)"?|'([^']+)'?|([^\s"'>]+))/i
/** Each quote, as HTML escapes it, and a stretch of text or of an attribute that has no plain one. */
const QUOTES = [
  { quote: '"', escaped: /&(?:quot|#0*34|#x0*22);/gi, stretch: /[^<>"]+/g },
  { quote: "'", escaped: /&(?:apos|#0*39|#x0*27);/gi, stretch: /[^<>"']+/g },
]

export interface MaskedBody {
  text: string
  /** The content of an uploaded file was left out. */
  lostFiles: boolean
}

/** Forms, XML and HTML. JSON needs no rule here: `maskText` finds it in any text. */
export function maskBody(text: string, contentType: string, judge: Judge): MaskedBody {
  if (/^multipart\//i.test(contentType)) return maskMultipart(text, contentType, judge)
  let masked = text
  // `curl -d` sends JSON under a form's content type.
  if (/urlencoded/i.test(contentType) && !/^\s*[{[]/.test(text)) {
    masked = text.replace(FORM_FIELD, (pair, separator: string, name: string, value: string) =>
      judge.hides(decodeComponent(value), judge.field(decodeComponent(name)))
        ? `${separator}${name}=${MASK}`
        : pair,
    )
  } else if (/html/i.test(contentType)) {
    masked = maskEscaped(
      text.replace(HTML_FIELD, (field, element: string, after = '') =>
        maskField(field, /^textarea$/i.test(element), after, judge),
      ),
      judge,
    )
  } else if (/xml/i.test(contentType)) {
    masked = text.replace(XML_FIELD, (field, tag: string, name: string, value: string) =>
      judge.hides(value.trim(), judge.field(name)) ? tag + MASK : field,
    )
  }
  return { text: masked, lostFiles: false }
}

/** `field` is a tag with the text that follows it. In a textarea, that text is the value. */
function maskField(field: string, isTextarea: boolean, text: string, judge: Judge): string {
  const tag = field.slice(0, field.length - text.length)
  const name = /\sname\s*=\s*["']?([^"'\s>]+)/i.exec(tag)?.[1] ?? ''
  const secrecy = judge.field(name) ?? (/\stype\s*=\s*["']?password/i.test(tag) && 'strong')
  if (!secrecy) return field
  if (isTextarea) return judge.hides(text.trim(), secrecy) ? tag + MASK : field
  const masked = tag.replace(HTML_VALUE, (attribute, lead: string, double, single, bare) =>
    judge.hides(double ?? single ?? bare, secrecy) ? `${lead}"${MASK}"` : attribute,
  )
  return masked + text
}

/** JSON or code whose quotes are escaped, as in `hx-headers="{&quot;X-CSRF-Token&quot;:…}"`. */
function maskEscaped(html: string, judge: Judge): string {
  let masked = html
  for (const { quote, escaped, stretch } of html.includes('&') ? QUOTES : []) {
    if (masked.search(escaped) < 0) continue
    masked = masked.replace(stretch, (text) => {
      const [entity] = text.match(escaped) ?? []
      if (!entity) return text
      const plain = text.replace(escaped, quote)
      const shown = judge.text(plain)
      return shown === plain ? text : shown.replaceAll(quote, entity)
    })
  }
  return masked
}
