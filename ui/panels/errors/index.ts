import type { ErrorsData } from '../../../collectors/errors/index.ts'
import type { Snapshot } from '../../../src/snapshot/types.ts'
import {
  Badge,
  Copy,
  Empty,
  Finding,
  html,
  type PanelProps,
  plural,
  Section,
  Source,
  splitOmitted,
  type View,
} from '../../kit/index.ts'
import { asText, type Detail, Frames, titleOf } from './frames.ts'

export { default as css } from './errors.css'

type ThrownError = Snapshot<ErrorsData>['errors'][number]

const ORIGINS = { dispatch: '', render: ' while rendering', uncaught: ', and never caught,' }

function Headline(props: { detail: Detail; status: string; verb: string; text: string }): View {
  const { detail, status, verb, text } = props
  const site = detail.frames.find((frame) => frame.user)
  return html`<${Finding} status=${status} title=${html`<span class="thrown">${titleOf(detail)}</span>`}
    actions=${html`<${Copy} text=${text} label="Copy with its stack" />`}>
    ${verb}${site && html` at <${Source} site=${site} full />`}
  <//>`
}

function Cause({ cause, open }: { cause: ThrownError['causes'][number]; open: boolean }): View {
  const relation = cause.relation === 'cause' ? 'Caused by' : 'One of several'
  return html`<div class="stack cause" style=${{ marginLeft: `${Math.min(cause.depth - 1, 4) * 12}px` }}>
    <h3 class="thrown"><${Badge}>${relation}<//> ${titleOf(cause)}</h3>
    <${Frames} detail=${cause} open=${open} />
  </div>`
}

function Thrown({ error }: { error: ThrownError }): View {
  const { origin, status, expected, omittedCauses, operation, caughtBy } = error
  const [causes] = splitOmitted(error.causes)
  const verb = caughtBy
    ? `Caught by ${caughtBy} in ${operation}${error.frames.length > 0 ? '' : ', whose reply has no stack'}`
    : `Thrown${ORIGINS[origin]}${status ? ` to answer ${status}` : ''}`
  const text = [error, ...causes].map(asText).join('\nCaused by ')
  return html`<div class="stack">
    <${Headline} detail=${error} status=${expected ? 'warn' : 'error'} verb=${verb} text=${text} />
    <${Frames} detail=${error} open />
    ${causes.map((cause, index) => html`<${Cause} cause=${cause} open=${index < 3} />`)}
    ${omittedCauses > 0 && html`<p class="none">${plural(omittedCauses, 'more cause')} not recorded.</p>`}
  </div>`
}

export default function ErrorsPanel({ data }: PanelProps<ErrorsData>): View {
  const { count, expectedCount, warningCount, omitted } = data
  const [errors, cutErrors] = splitOmitted(data.errors)
  const [warnings, cutWarnings] = splitOmitted(data.warnings)
  const missing = omitted + cutErrors + cutWarnings
  if (count + expectedCount + warningCount === 0) {
    return html`<${Empty} icon="ok" title="Nothing was thrown">
      An error that leaves a handler, middleware or view shows here with its causes and source lines, and so does a process warning.
    <//>`
  }
  return html`
    ${errors.map((error) => html`<${Thrown} error=${error} />`)}
    ${
      warnings.length > 0 &&
      html`<${Section} title="Process warnings" count=${warningCount}>
        ${warnings.map(
          (it) => html`<${Headline} detail=${it} status="warn" verb="Emitted" text=${asText(it)} />
            <${Frames} detail=${it} open=${errors.length === 0} />`,
        )}
      <//>`
    }
    ${missing > 0 && html`<p class="none">${plural(missing, 'more was', 'more were')} counted but not recorded.</p>`}`
}
