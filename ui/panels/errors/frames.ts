import type { ErrorDetail } from '../../../collectors/errors/report.ts'
import type { Snapshot } from '../../../src/snapshot/types.ts'
import { Code, html, plural, Source, shortPath, Tree, type View } from '../../kit/index.ts'

export type Detail = Snapshot<ErrorDetail>
type Frame = Detail['frames'][number]

const nameOf = (frame: Frame): string =>
  `${frame.function ?? '(anonymous)'}${frame.borrowed ? ', which led to the query' : ''}`
const locationOf = ({ file, line }: Frame): string =>
  `${shortPath(file).replace(/.*node_modules[\\/]/, '')}:${line}`
export const titleOf = ({ name, message }: Detail): string =>
  message ? `${name}: ${message}` : name
export const asText = (detail: Detail): string =>
  [titleOf(detail), ...detail.frames.map((it) => `    at ${nameOf(it)} (${locationOf(it)})`)].join(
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

export function Frames({
  detail: { frames, noFrames, properties },
  open,
}: {
  detail: Detail
  open: boolean
}): View {
  const first = frames.find((frame) => frame.user)
  const draw = (group: [Frame, ...Frame[]]): View => {
    const [frame] = group
    const site = html`<${Source} site=${frame} full />`
    if (!frame.user) {
      return html`<details class="dim">
        <summary>${plural(group.length, 'frame')} in libraries and the runtime</summary>
        ${group.map((it) => html`<div class="frame"><span>${nameOf(it)}</span>${locationOf(it)}</div>`)}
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
    ${noFrames && html`<p class="none">${noFrames}</p>`}
    ${properties !== undefined && html`<${Tree} value=${properties} />`}`
}
