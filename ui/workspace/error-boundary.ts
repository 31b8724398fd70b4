import { useErrorBoundary } from 'preact/hooks'
import { Button, Finding, html, messageOf, Tree, type View } from '../kit/index.ts'

/** Shows what its children throw while they are drawn, and leaves the rest of the toolbar working. */
export function ErrorBoundary({
  title,
  data,
  children,
}: {
  title: string
  data?: unknown
  children: View
}): View {
  const [error, reset] = useErrorBoundary()
  if (!error) return children
  const retry = html`<${Button} onClick=${reset}>Try again<//>`
  return html`<${Finding} status="error" title=${title} actions=${retry}>${messageOf(error)}<//>
    ${data !== undefined && html`<${Tree} value=${data} />`}`
}
