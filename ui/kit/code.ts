import { useMemo } from 'preact/hooks'
import { Copy } from './controls.ts'
import { type Token, tokenize } from './highlight.ts'
import { html, type View } from './html.ts'

interface CodeProps {
  code: string
  /** `sql`, `js`, `ts`, `json`, `html` or `shell`. */
  language?: string
  /** Numbers the lines, from this one. */
  firstLine?: number
  /** The number of a line to mark. */
  markLine?: number
  /** Just the coloured text, for a cell or a sentence. */
  inline?: boolean
  /** With `inline`: at most two lines. */
  clamp?: boolean
  /** Default true. */
  copy?: boolean
}

const draw = (tokens: Token[]): View =>
  tokens.map(([text, kind]) => (kind ? html`<span class="as-${kind}">${text}</span>` : text))

function linesOf(tokens: Token[]): Token[][] {
  const lines: Token[][] = [[]]
  for (const [text, kind = ''] of tokens) {
    for (const [index, part] of text.split('\n').entries()) {
      if (index > 0) lines.push([])
      lines.at(-1)?.push([part, kind])
    }
  }
  return lines
}

export function Code(props: CodeProps): View {
  const { code, language, firstLine, markLine, inline, clamp, copy = true } = props
  const content = useMemo(() => {
    const tokens = tokenize(inline && clamp ? code.slice(0, 600) : code, language)
    if (firstLine === undefined && markLine === undefined) return draw(tokens)
    return linesOf(tokens).map((line, index) => {
      const number = (firstLine ?? 1) + index
      return html`<span class="line ${number === markLine ? 'marked' : ''}" data-line=${number}>${draw(line)}${'\n'}</span>`
    })
  }, [code, language, firstLine, markLine, inline, clamp])
  if (inline) return html`<code class="inline ${clamp ? 'clamp' : ''}">${content}</code>`
  return html`<div class="code box">
    <pre tabindex="0"><code>${content}</code></pre>
    ${copy && html`<${Copy} text=${code} />`}
  </div>`
}
