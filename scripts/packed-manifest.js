// npm warns about a tarball whose package.json has a `prepare` script, which an install from a git
// URL needs. So the script is taken out while the tarball is made, and `postpack` puts it back.
import { readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const PREPARE = '"prepare": "node scripts/prepare.js",'

function editManifest(edit) {
  writeFileSync('package.json', edit(readFileSync('package.json', 'utf8')))
}

export function removePrepareScript() {
  editManifest((text) => text.replace(/^ *"prepare":.*\r?\n/m, ''))
}

function restorePrepareScript() {
  editManifest((text) =>
    text.includes(PREPARE) ? text : text.replace(/(\r?\n *)"postpack":/, `$1${PREPARE}$&`),
  )
}

if (process.argv[1] === fileURLToPath(import.meta.url)) restorePrepareScript()
