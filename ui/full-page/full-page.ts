import { type Filter, routeOf } from '../../src/report/request-filter.ts'
import { withErrorNotice } from '../client/notice.ts'
import { addFile } from '../client/profile-cache.ts'
import { navigate } from '../client/selection.ts'
import { readProfileFile } from '../export/profile-file.ts'
import { useLiveState } from '../hooks/use-live-state.ts'
import { Button, Empty, html, Icon, Segmented, useRef, useState, type View } from '../kit/index.ts'
import { Workspace } from '../workspace/workspace.ts'
import { RouteTable } from './route-table.ts'

const SCREENS = ['Requests', 'Routes'].map((label) => ({ value: label, label }))

export function FullPage(): View {
  const { settings, connection, summaries } = useLiveState()
  const [screen, setScreen] = useState('Requests')
  const [filter, setFilter] = useState<Filter>({})
  const chooser = useRef<HTMLInputElement>(null)

  function openFiles(files: Iterable<File>): void {
    setScreen('Requests')
    const chosen = [...files]
    withErrorNotice(async () => {
      for (const file of chosen) navigate({ id: addFile(await readProfileFile(file)) })
    })
    // Reset, so that choosing the same file again fires a change event.
    if (chooser.current) chooser.current.value = ''
  }

  function onDrag(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files')) return
    event.preventDefault()
    if (event.type === 'drop') openFiles(event.dataTransfer.files)
  }

  function showRoute(route: string): void {
    setFilter({ route })
    setScreen('Requests')
    navigate({ id: summaries.find((summary) => routeOf(summary) === route)?.id, list: true })
  }

  function content(): View {
    if (!settings)
      return (
        connection === 'Offline' &&
        html`<${Empty} icon="warn" title="The server cannot be reached">This page fills as soon as it is back.<//>`
      )
    return screen === 'Routes'
      ? html`<div class="panel routes"><${RouteTable} onPick=${showRoute} /></div>`
      : html`<${Workspace} filtersOpen filter=${filter} onFilter=${setFilter} />`
  }

  return html`<div class="lantern full-page" onDragOver=${onDrag} onDrop=${onDrag}>
    <header>
      <h1><${Icon} name="lantern" /><span>Lantern</span></h1>
      <${Segmented} label="View" options=${SCREENS} value=${screen} onChange=${setScreen} />
      <small class="connection" role="status" data-connection=${connection}>${connection}</small>
      <${Button} icon="upload" onClick=${() => chooser.current?.click()}>Open a file<//>
      <input type="file" hidden multiple accept=".json,application/json" ref=${chooser} onChange=${() => openFiles(chooser.current?.files ?? [])} />
    </header>
    <main>${content()}</main>
  </div>`
}
