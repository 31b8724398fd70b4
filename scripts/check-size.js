import { basename } from 'node:path'
import { gzipSync } from 'node:zlib'
import { bundleUi } from './build-ui.js'

const KB = 1000
const { assets, outputs } = await bundleUi()

const sourcesOf = (name) => Object.keys(outputs[name].inputs)
const isFormatter = (name) => sourcesOf(name).some((path) => path.includes('/sql-formatter/'))

/** The files, with their static imports. With `lazily`, their dynamic imports too. */
function withImports(names, lazily = false) {
  const found = new Set(names)
  for (const name of found) {
    // What the bar loads on demand is the drawer, which is no part of a panel.
    if (lazily && pageLoad.includes(name)) continue
    for (const { path, kind } of outputs[name].imports) {
      if (lazily || kind === 'import-statement') found.add(basename(path))
    }
  }
  return [...found]
}

const names = Object.keys(outputs)
const pageLoad = withImports(['toolbar.js'])
const formatter = names.filter(isFormatter)
const panelEntries = names.filter((name) => outputs[name].entryPoint?.startsWith('ui/panels/'))
const panels = withImports(panelEntries, true).filter(
  (name) => !pageLoad.includes(name) && !formatter.includes(name),
)
const isDeferred = (name) =>
  /^ui\/(early|bar\/deferred|client\/service-worker)\.ts$/.test(outputs[name].entryPoint)
const deferred = withImports(names.filter(isDeferred)).filter((name) => !pageLoad.includes(name))
const rest = names.filter(
  (name) => ![...pageLoad, ...deferred, ...panels, ...formatter].includes(name),
)

const groups = [
  ['Page load', pageLoad, 12, 'toolbar.js and its static imports, Preact included'],
  [
    'Beside the first paint',
    deferred,
    12,
    "the early script, ui/host/, cards, the view's calls and the live feed",
  ],
  [
    'All panels',
    panels,
    64,
    'ui/panels/ and all it imports, the kit and its styles included, less the page load and the SQL formatter',
  ],
  ['Drawer and full page', rest, undefined, 'the list, tabs, blocks, compare, replay and export'],
  ['SQL formatter', formatter, undefined, 'loaded when a statement is formatted'],
]

console.log('Each file is gzipped on its own, as it is fetched. 1 KB is 1,000 bytes.')
for (const [title, files, limit, counted] of groups) {
  const size = files.reduce((sum, name) => sum + gzipSync(assets[name], { level: 9 }).length, 0)
  const isOver = size > limit * KB
  const budget = limit ? `, ${isOver ? 'OVER' : 'within'} ${limit} KB` : ''
  console.log(`${title}: ${(size / KB).toFixed(2)} KB${budget} (${files.length} files: ${counted})`)
  if (isOver) process.exitCode = 1
}
