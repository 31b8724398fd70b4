import { update } from '../client/index.ts'
import { Button, Finding, html, messageOf, type View } from '../kit/index.ts'

let message = ''

function notify(text: string): void {
  message = text
  update()
}

/** Runs what the user asked for, and shows why if it fails. */
export async function attempt(work: () => unknown): Promise<void> {
  notify('')
  try {
    await work()
  } catch (fault) {
    notify(messageOf(fault))
  }
}

export function Notice(): View {
  const dismiss = html`<${Button} icon="close" label="Dismiss" onClick=${() => notify('')} />`
  return (
    message &&
    html`<div class="notice" role="alert"><${Finding} status="error" title=${message} actions=${dismiss} /></div>`
  )
}
