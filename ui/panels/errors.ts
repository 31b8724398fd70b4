import type { ErrorsData } from '../../collectors/errors/index.ts'
import type { ErrorDetail } from '../../collectors/errors/report.ts'
import type { Snapshot } from '../../src/snapshot/types.ts'
import {
  Badge,
  Code,
  Copy,
  Empty,
  Finding,
  html,
  type PanelProps,
  plural,
  Section,
  Source,
  shortPath,
  splitOmitted,
  Tree,
  type View,
} from '../kit/index.ts'

export const css = `
.thrown{white-space:pre-wrap}
.cause{padding-left:12px;border-left:2px solid var(--border)}
.cause h3{overflow-wrap:anywhere}
.frames>*+*{border-top:1px solid var(--border)}
.frames .frame{display:flex;gap:2px 12px;justify-content:space-between;flex-wrap:wrap;padding:5px 12px;font:var(--mono);overflow-wrap:anywhere}
.frames summary{padding:5px 12px;cursor:pointer;font:var(--mono)}
.frames details{position:relative}
.frames>div{position:relative}
.frames .site{position:absolute;top:0;right:0;max-width:55%;padding:5px 12px}
.frames .code{border-width:1px 0 0;border-radius:0}
@media (max-width:720px){.frames .site{position:static;display:block;max-width:none}}`

type Detail = Snapshot<ErrorDetail>
type Frame = Detail['frames'][number]

const ORIGINS = { dispatch: '', render: ' while rendering', uncaught: ', and never caught,' }

const nameOf = (frame: Frame): string => frame.function ?? '(anonymous)'
const placeOf = ({ file, line }: Frame): string =>
  `${shortPath(file).replace(/.*node_modules[\\/]/, '')}:${line}`
const titleOf = ({ name, message }: Detail): string => (message ? `${name}: ${message}` : name)
const asText = (detail: Detail): string =>
  [titleOf(detail), ...detail.frames.map((it) => `    at ${nameOf(it)} (${placeOf(it)})`)].join(
    '\n',
  )

/** Each of the user's frames alone, and each run of other frames together. */
function groupsOf(frames: Frame[]): [Frame, ...Frame[]][] {
  const groups: [Frame, ...Frame[]][] = []
  for (const frame of frames) {
    const last = groups.at(-1)
    if (last && !frame.user && !last[0].user) last.push(frame)
    else groups.push([frame])
  }
  return groups
}

function Frames({ detail: { frames, properties }, open }: { detail: Detail; open: boolean }): View {
  const first = frames.find((frame) => frame.user)
  const draw = (group: [Frame, ...Frame[]]): View => {
    const [frame] = group
    const site = html`<${Source} site=${frame} full />`
    if (!frame.user) {
      return html`<details class="dim">
        <summary>${plural(group.length, 'frame')} in libraries and Node</summary>
        ${group.map((it) => html`<div class="frame"><span>${nameOf(it)}</span>${placeOf(it)}</div>`)}
      </details>`
    }
    if (!frame.source) return html`<div class="frame">${nameOf(frame)}${site}</div>`
    return html`<div>
      <details open=${open && frame === first}>
        <summary>${nameOf(frame)}</summary>
        <${Code} code=${frame.source.code} language="ts" firstLine=${frame.source.firstLine} markLine=${frame.line} />
      </details>
      <span class="site"><${Source} site=${frame} /></span>
    </div>`
  }
  return html`${frames.length > 0 && html`<div class="box frames">${groupsOf(frames).map(draw)}</div>`}
    ${properties !== undefined && html`<${Tree} value=${properties} />`}`
}

function Headline(props: { detail: Detail; status: string; verb: string; text: string }): View {
  const { detail, status, verb, text } = props
  const site = detail.frames.find((frame) => frame.user)
  return html`<${Finding} status=${status} title=${html`<span class="thrown">${titleOf(detail)}</span>`}
    actions=${html`<${Copy} text=${text} label="Copy with its stack" />`}>
    ${verb}${site && html` at <${Source} site=${site} full />`}
  <//>`
}

function Thrown({ error }: { error: Snapshot<ErrorsData>['errors'][number] }): View {
  const { origin, status, expected, omittedCauses } = error
  const [causes] = splitOmitted(error.causes)
  const verb = `Thrown${ORIGINS[origin]}${status ? ` to answer ${status}` : ''}`
  const text = [error, ...causes].map(asText).join('\nCaused by ')
  return html`<div class="stack">
    <${Headline} detail=${error} status=${expected ? 'warn' : 'error'} verb=${verb} text=${text} />
    <${Frames} detail=${error} open />
    ${causes.map(
      (
        cause,
        index,
      ) => html`<div class="stack cause" style=${{ marginLeft: `${Math.min(cause.depth - 1, 4) * 12}px` }}>
        <h3 class="thrown"><${Badge}>${cause.relation === 'cause' ? 'Caused by' : 'One of several'}<//> ${titleOf(cause)}</h3>
        <${Frames} detail=${cause} open=${index < 3} />
      </div>`,
    )}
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
