import { optionError } from './check.ts'
import { didYouMean } from './rules.ts'

const EDITORS: Record<string, string> = {
  vscode: 'vscode://file/{file}:{line}',
  'vscode-insiders': 'vscode-insiders://file/{file}:{line}',
  vscodium: 'vscodium://file/{file}:{line}',
  cursor: 'cursor://file/{file}:{line}',
  windsurf: 'windsurf://file/{file}:{line}',
  zed: 'zed://file/{file}:{line}',
  webstorm: 'webstorm://open?file={file}&line={line}',
  idea: 'idea://open?file={file}&line={line}',
  sublime: 'subl://open?url=file://{file}&line={line}',
  textmate: 'txmt://open?url=file://{file}&line={line}',
}

/** The URL template that the `editor` option stands for. */
export function editorTemplate(editor: string): string {
  const template = Object.hasOwn(EDITORS, editor) ? EDITORS[editor] : editor
  if (template?.includes('{file}')) return template
  const problem = `The option "editor" is "${editor}", neither a known editor nor a URL with {file}.`
  throw optionError('lantern', problem + didYouMean(editor, Object.keys(EDITORS)))
}
