import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { ROOT, runNode, scratchFolder } from './programs.ts'

/** Runs a copy of examples/spa on the tests' packages, so that it needs no install of its own. */
export async function startSpa() {
  const { path, remove } = scratchFolder('spa')
  const filter = (file) => !['node_modules', '.vite'].includes(basename(file))
  cpSync(join(ROOT, 'examples/spa'), path, { recursive: true, filter })
  const { dependencies } = JSON.parse(readFileSync(join(path, 'package.json'), 'utf8'))
  for (const name of Object.keys(dependencies)) {
    const link = join(path, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(join(ROOT, 'test/node_modules', name), link, 'junction')
  }
  const program = runNode(['--import', 'tsx', join(path, 'main.ts')], {
    cwd: path,
    env: { API_PORT: '0', PORT: '0' },
  })
  return {
    url: await program.address(),
    folder: path,
    async stop() {
      await program.stop()
      remove()
    },
  }
}
