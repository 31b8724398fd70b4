import { state, update } from '../client/index.ts'
import { Button, Finding, html, type View } from '../kit/index.ts'

/** The error of the user's last action, in a corner of the workspace. */
export function Notice(): View {
  if (!state.notice) return null
  const dismiss = html`<${Button} icon="close" label="Dismiss" onClick=${() => update({ notice: '' })} />`
  return html`<div class="notice" role="alert">
    <${Finding} status="error" title=${state.notice} actions=${dismiss} />
  </div>`
}
