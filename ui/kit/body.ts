import type { CallBody } from '../../collectors/http/data.ts'
import { indentJson } from '../../src/report/exchange.ts'
import { formatBytes } from '../../src/report/format.ts'
import { Code } from './code.ts'
import { Copy } from './controls.ts'
import { html, type View } from './html.ts'
import { Badge, Section } from './layout.ts'
import { KeyValue } from './tree.ts'

interface BodyProps {
  title: string
  body: CallBody
  /** Why there is no text, if there is none. */
  absence: string
}

/** The preview of a request's or a response's body. */
export function BodySection({ title, body, absence }: BodyProps): View {
  const { contentType, size, decodedSize, text, truncated, gap } = body
  const language = /json|html|xml|javascript/.exec(contentType ?? '')?.[0]
  const facts = [
    contentType,
    size > 0 && formatBytes(size),
    decodedSize && decodedSize !== size && `${formatBytes(decodedSize)} decoded`,
  ]
  const part = gap === 'unfinished' ? 'not read to its end' : 'only a part was recorded'
  const about = html`<small>${facts.filter(Boolean).join(' · ')}</small>
    ${truncated && text !== null && html`<${Badge} status="warn">${part}<//>`}
    ${text !== null && html`<${Copy} text=${text} label="Copy the ${title.toLowerCase()}" />`}`
  const fields = text && /urlencoded/.test(contentType ?? '') && [...new URLSearchParams(text)]
  return html`<${Section} title=${title} actions=${about}>
    ${fields && html`<${KeyValue} rows=${fields.map(([name, value]) => [name, html`<span class="value">${value}</span>`])} />`}
    ${
      text === null
        ? html`<p class="none">${absence}</p>`
        : !fields &&
          html`<${Code} code=${language === 'json' ? indentJson(text) : text} language=${language} copy=${false} />`
    }
  <//>`
}
