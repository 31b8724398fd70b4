import { pathFromRoot, withFile } from '../../src/report/paths.ts'
import { state } from '../client/index.ts'
import { html, type View } from './html.ts'

export interface Site {
  file: string
  line?: number
  column?: number
  function?: string
}

/** A path from the project's root, where it is inside it. */
export function shortPath(file: string): string {
  return pathFromRoot(state.settings.root, file)
}

/** The URL that opens a source location in the user's editor. */
export function editorUrl({ file, line = 1, column = 1 }: Site): string {
  return withFile(state.settings.editor, file)
    .replaceAll('{line}', `${Number(line)}`)
    .replaceAll('{column}', `${Number(column)}`)
}

/** A link to the editor that reads `albums.ts:41`, or with `full` the path from the root. */
export function Source({ site, full }: { site?: Site | null | undefined; full?: boolean }): View {
  if (!site?.file) return null
  const line = site.line ? `:${site.line}` : ''
  const path = shortPath(site.file) + line
  return html`<a class="source" href=${editorUrl(site)} title="Open ${path} in the editor">${full ? path : path.split(/[\\/]/).at(-1)}</a>`
}
