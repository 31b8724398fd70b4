import { Button, Finding, html, useLayoutEffect, useRef, type View } from '../kit/index.ts'
import type { ReplayPlan } from './replay-plan.ts'

interface ReplayDialogProps {
  plan: ReplayPlan
  /** Gets the plan as the user has edited it, or nothing if they cancelled. */
  onClose: (plan?: ReplayPlan) => void
}

/** Asks before a replay that may change something, or that cannot be faithful. */
export function ReplayDialog({ plan, onClose }: ReplayDialogProps): View {
  const dialog = useRef<HTMLDialogElement>(null)
  useLayoutEffect(() => dialog.current?.showModal(), [])

  function confirm(): void {
    const read = (name: string): string =>
      dialog.current?.querySelector<HTMLInputElement>(`[name="${name}"]`)?.value ?? ''
    const filled = plan.unknownHeaders
      .map((name, index): [string, string] => [name, read(`header-${index}`)])
      .filter(([, value]) => value)
    let { body } = plan
    // A text area turns every line ending into a line feed, and multipart needs its own back.
    if (body !== undefined && read('body') !== body.replace(/\r\n?/g, '\n')) {
      body = body.includes('\r\n') ? read('body').replaceAll('\n', '\r\n') : read('body')
    }
    dialog.current?.close()
    onClose({ ...plan, path: read('path'), headers: [...plan.headers, ...filled], body })
  }

  return html`<dialog class="replay-dialog" ref=${dialog} aria-labelledby="replay-title" onClose=${() => onClose()}
    onKeyDown=${(event: Event) => event.stopPropagation()}>
    <div class="stack">
      <h2 id="replay-title">Send this ${plan.method} request again?</h2>
      <p class="dim">
        ${plan.unsafe && 'Whatever it changed will be changed again. '}
        ${plan.credentials === 'omit' ? 'It is sent without cookies, as it was.' : 'It is sent with the cookies that this browser has now.'}
      </p>
      ${
        plan.caveats.length > 0 &&
        html`<${Finding} status="warn" title="The replay will not be exact"><ul>${plan.caveats.map((caveat) => html`<li>${caveat}</li>`)}</ul><//>`
      }
      <label>URL<input name="path" defaultValue=${plan.path} spellcheck=${false} /></label>
      ${plan.unknownHeaders.map((name, index) => html`<label>${name}<input name="header-${index}" autocomplete="off" placeholder="Left out" /></label>`)}
      ${plan.body !== undefined && html`<label>Body<textarea name="body" rows="5" spellcheck=${false} defaultValue=${plan.body} /></label>`}
      <div class="row">
        <${Button} autofocus onClick=${() => dialog.current?.close()}>Cancel<//>
        <${Button} kind="primary" icon="replay" onClick=${confirm}>Send<//>
      </div>
    </div>
  </dialog>`
}
