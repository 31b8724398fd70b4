import type { ProfileSummary } from '../../src/profiler/profile.ts'
import { api } from '../client/index.ts'
import { withErrorNotice } from '../client/notice.ts'
import { saveHar } from '../export/save.ts'
import { Button, html, type View } from '../kit/index.ts'

interface ListFooterProps {
  text: string
  /** The requests that pass the filters, which are the ones exported. */
  listed: ProfileSummary[]
  paused: boolean
  onPause: () => void
}

export function ListFooter({ text, listed, paused, onPause }: ListFooterProps): View {
  const exportHar = (): unknown => withErrorNotice(() => saveHar(listed))
  const clear = (): unknown => withErrorNotice(() => api('clear', {}))
  return html`<div class="list-foot">
    <small class="clip">${text}</small>
    <${Button} icon=${paused ? 'play' : 'pause'} label=${paused ? 'Resume the list' : 'Pause the list'} onClick=${onPause} />
    <${Button} icon="download" kind="quiet" title="Export the listed requests as HAR" onClick=${exportHar}>HAR<//>
    <${Button} icon="trash" label="Clear all but pinned requests" onClick=${clear} />
  </div>`
}
