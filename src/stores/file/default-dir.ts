import { existsSync } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'node:path'
import { nodeModule } from '../../events/node-module.ts'

/**
 * An app is known by the package of its entry script, and by the folder that it is run from. So its
 * server, workers and commands share a history, and apps that share `node_modules` do not.
 */
export function defaultDir(script = process.argv[1] ?? '', cwd = workingDir()): string {
  const isOwnScript = isAbsolute(script) && !/[\\/]node_modules[\\/]/.test(script)
  const start = isOwnScript ? script : cwd
  const app = nearestWith('package.json', start) ?? cwd
  const hash = nodeModule('crypto')
    .createHash('sha256')
    .update(`${app}\0${cwd}`)
    .digest('hex')
    .slice(0, 8)
  const root = nearestWith('node_modules', app) ?? app
  return join(root, 'node_modules', '.cache', 'hono-lantern', `${basename(app)}-${hash}`)
}

function nearestWith(name: string, folder: string): string | undefined {
  if (existsSync(join(folder, name))) return folder
  return dirname(folder) === folder ? undefined : nearestWith(name, dirname(folder))
}

function workingDir(): string {
  try {
    return process.cwd()
  } catch {
    // It was deleted under the process.
    return dirname(process.argv[1] ?? '')
  }
}
