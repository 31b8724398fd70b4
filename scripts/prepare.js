// Builds `dist` for `npm pack`, and for an install from a git URL, where there is none.
import { spawnSync } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { removePrepareScript } from './packed-manifest.js'

const SOURCES = ['src', 'collectors', 'ui', 'scripts', 'tsconfig.json', 'tsconfig.build.json']
/** The devDependencies that the build runs, bundles or takes types from. */
const BUILD_PACKAGES = [
  '@jridgewell/trace-mapping',
  '@types/node',
  'esbuild',
  'hono',
  'htm',
  'preact',
  'rolldown',
  'sql-formatter',
  'typescript',
]
const BUILT_MARKER = 'node_modules/.lantern-built'

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'))

function runIn(cwd, command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd, stdio: 'inherit', ...options })
  if (status !== 0) throw new Error(`"${command} ${args.join(' ')}" failed.`, { cause: error })
}

const build = (folder) => runIn(folder, process.execPath, ['scripts/build.js'])

function installBuildPackages(folder) {
  const { scripts, devDependencies, peerDependencies, peerDependenciesMeta, ...manifest } =
    readJson('package.json')
  const { packages } = readJson('package-lock.json')
  const locked = [...Object.keys(manifest.dependencies), ...BUILD_PACKAGES].map((name) => [
    name,
    packages[`node_modules/${name}`].version,
  ])
  manifest.dependencies = Object.fromEntries(locked)
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest))

  // Someone who installs with Bun may have no npm.
  const client = process.env.npm_execpath ?? ''
  const args = ['install', '--ignore-scripts']
  if (basename(client).startsWith('bun')) runIn(folder, client, args)
  else runIn(folder, 'npm', args, { shell: process.platform === 'win32' })
}

/**
 * Bun runs this script inside the app's node_modules, and installs no devDependencies for it.
 * Installing them there would leave Lantern with a second Hono.
 */
function buildInTemporaryFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'lantern-build-')))
  try {
    for (const part of SOURCES) cpSync(part, join(folder, part), { recursive: true })
    installBuildPackages(folder)
    build(folder)
    rmSync('dist', { recursive: true, force: true })
    cpSync(join(folder, 'dist'), 'dist', { recursive: true })
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

if (!existsSync('node_modules/typescript')) buildInTemporaryFolder()
else if (!existsSync(BUILT_MARKER)) {
  build('.')
  // npm sets this in its throwaway clone of a git dependency, and then runs this script once more.
  if (process.env._PACOTE_NO_PREPARE_) writeFileSync(BUILT_MARKER, '')
}

// With --ignore-scripts, some versions of npm run this script but not `postpack`.
const { npm_command, npm_config_ignore_scripts } = process.env
if (['pack', 'publish'].includes(npm_command) && npm_config_ignore_scripts !== 'true') {
  removePrepareScript()
}
