import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { scratchFolder } from '../support/scratch.ts'

const SUPERVISE = new URL('../../scripts/supervise.js', import.meta.url)
const SERVER = `require('node:http').createServer((_, response) => response.end())
  .listen(0, '127.0.0.1', function () { console.log(process.pid, this.address().port) })`

test.each([
  ['may give way to the script', 'node start.mjs'],
  ['stays, and passes no signal on', 'node start.mjs && exit'],
])('SIGTERM to npm alone stops the server, where its shell %s', async (_, start) => {
  const cwd = scratchFolder()
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ scripts: { start } }))
  writeFileSync(
    join(cwd, 'start.mjs'),
    `import { supervise } from '${SUPERVISE}'\nsupervise(['-e', ${JSON.stringify(SERVER)}])`,
  )
  const npm = spawn('npm', ['start', '--silent'], { cwd, env: { ...process.env, NO_COLOR: '1' } })
  const [pid, port] = `${await once(npm.stdout, 'data')}`.split(' ').map(Number)
  let isUp = true
  onTestFinished(() => isUp && process.kill(pid))
  async function check() {
    isUp = await fetch(`http://127.0.0.1:${port}`).then(Boolean, () => false)
    return isUp
  }
  expect(await check()).toBe(true)
  npm.kill('SIGTERM')
  await expect.poll(check).toBe(false)
})
