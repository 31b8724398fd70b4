import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { run } from './programs.js'

const FOLDER = resolve('node_modules/.cache/node24')
const PLATFORM = process.platform === 'win32' ? 'win' : process.platform
/** The packages that `node` on npm installs its binary from. */
const PACKAGE = `node-${PLATFORM === 'darwin' && process.arch === 'arm64' ? 'bin-' : ''}${PLATFORM}-${process.arch}`
const BINARY = resolve(
  FOLDER,
  'node_modules',
  PACKAGE,
  'bin',
  PLATFORM === 'win' ? 'node.exe' : 'node',
)

/** The path of Node 24 or later, installed first if need be; `undefined` if it cannot be had. */
export function ensureNode24() {
  if (Number.parseInt(process.versions.node, 10) >= 24) return process.execPath
  if (!existsSync(BINARY)) {
    console.log('Installing Node 24, for node:sqlite and Hono 5.')
    run('npm', ['install', '--prefix', FOLDER, '--no-save', '--ignore-scripts', `${PACKAGE}@24`])
  }
  return existsSync(BINARY) ? BINARY : undefined
}
