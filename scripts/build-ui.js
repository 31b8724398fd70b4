import { mkdirSync, renameSync, writeFileSync } from 'node:fs'

export async function buildUi() {
  mkdirSync('dist', { recursive: true })
  writeFileSync(
    `dist/${process.pid}.tmp`,
    'export const assets = { "toolbar.js": "", "profiler.js": "" }\n',
  )
  renameSync(`dist/${process.pid}.tmp`, 'dist/ui-assets.js')
}
