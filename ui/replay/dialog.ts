import {
  Button,
  Finding,
  html,
  useLayoutEffect,
  useRef,
  useState,
  type View,
} from '../kit/index.ts'
import type { BodyPlan } from './body.ts'
import type { ReplayPlan } from './plan.ts'
import { rememberedHeader, rememberHeader } from './remembered-headers.ts'
import { type Answers, buildRequest, type ReplayRequest } from './request.ts'

interface ReplayDialogProps {
  plan: ReplayPlan
  /** Gets the request as the user has edited it, or nothing if they cancelled. */
  onClose: (request?: ReplayRequest) => void
}

const textField = (label: string, name: string, value = ''): View =>
  html`<label>${label}<input name=${name} defaultValue=${value} autocomplete="off" placeholder="Left out" /></label>`
const filePicker = (label: string, name: string): View =>
  html`<label>${label}<input name=${name} type="file" /></label>`

function bodyControls(body: BodyPlan): View {
  if (body.kind === 'none') return null
  if (body.kind === 'form') {
    return body.parts.map(
      ({ name, value, filename }, index) =>
        value === undefined &&
        (filename === undefined ? textField : filePicker)(name, `part-${index}`),
    )
  }
  const text = body.kind === 'text' ? body.text : body.start
  return [
    text !== undefined &&
      html`<label>Body<textarea name="body" rows="5" spellcheck=${false} defaultValue=${text} /></label>`,
    body.kind === 'lost' && filePicker('File to send', 'file'),
  ]
}

function Caveats({ caveats }: { caveats: string[] }): View {
  if (caveats.length === 0) return null
  return html`<${Finding} status="warn" title="The replay will not be exact">
    <ul>${caveats.map((caveat) => html`<li>${caveat}</li>`)}</ul>
  <//>`
}

/** Asks before a replay that may change something, or that cannot be faithful. */
export function ReplayDialog({ plan, onClose }: ReplayDialogProps): View {
  const dialog = useRef<HTMLDialogElement>(null)
  const [problem, setProblem] = useState('')
  useLayoutEffect(() => dialog.current?.showModal(), [])

  function confirm(): void {
    const answers: Answers = {}
    for (const control of dialog.current?.querySelectorAll<HTMLInputElement>('[name]') ?? [])
      answers[control.name] = control.files ? control.files[0] : control.value
    try {
      const request = buildRequest(plan, answers)
      for (const [index, name] of plan.unknownHeaders.entries())
        rememberHeader(name, String(answers[`header-${index}`] ?? ''))
      dialog.current?.close()
      onClose(request)
    } catch (error) {
      setProblem((error as Error).message)
    }
  }

  return html`<dialog class="replay-dialog" ref=${dialog} aria-labelledby="replay-title" onClose=${() => onClose()}
    onKeyDown=${(event: Event) => event.stopPropagation()}>
    <div class="stack">
      <h2 id="replay-title">Send this ${plan.method} request again?</h2>
      <p class="dim">
        ${plan.unsafe && 'Whatever it changed will be changed again. '}
        ${plan.credentials === 'omit' ? 'It is sent without cookies, as it was.' : 'It is sent with the cookies that this browser has now.'}
      </p>
      <${Caveats} caveats=${plan.caveats} />
      <label>URL<input name="path" defaultValue=${plan.path} spellcheck=${false} /></label>
      ${plan.unknownHeaders.map((name, index) => textField(name, `header-${index}`, rememberedHeader(name)))}
      ${bodyControls(plan.body)}
      ${problem && html`<div role="alert"><${Finding} status="error" title="Nothing was sent">${problem}<//></div>`}
      <div class="row">
        <${Button} autofocus onClick=${() => dialog.current?.close()}>Cancel<//>
        <${Button} kind="primary" icon="replay" onClick=${confirm}>Send<//>
      </div>
    </div>
  </dialog>`
}
