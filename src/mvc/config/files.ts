import { spawnSync } from 'node:child_process'
import { readFile } from 'node:fs/promises'
import { basename, relative, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { glob, isPattern } from './glob.ts'
import { parseJsonFile } from './json.ts'
import type { ConfigLayer } from './merge.ts'

const SCRIPT = /(?<!\.d)\.[cm]?[jt]sx?$/i
/** Formats that cannot be loaded. A pattern that matches one gives an error, not a silent skip. */
const OTHER_FORMAT = /\.(ya?ml|toml|ini|xml|json[5c])$/i

/** Loads the files in order. A pattern may match nothing, but a plain path must exist. */
export async function loadConfigFiles(
  patterns: readonly string[],
  root: string | URL = '.',
): Promise<ConfigLayer[]> {
  const folder = resolve(root instanceof URL ? fileURLToPath(root) : root)
  const files = patterns.flatMap((pattern) => {
    const found = glob(pattern, folder)
    // Patterns also catch backups and templates, such as `local.json.dist`.
    if (isPattern(pattern)) return found.filter(isConfigFile)
    if (found.length > 0) return found
    throw new Error(
      `There is no config file ${resolve(folder, pattern)}. If it is optional, name it by a pattern, such as "config/local.*".`,
    )
  })
  const layers: ConfigLayer[] = []
  for (const file of new Set(files)) {
    const source = relative(folder, file)
    layers.push({ source, config: (await load(file, source)) as object })
  }
  return layers
}

const isJson = (file: string): boolean => /\.json$/i.test(file)
const isConfigFile = (file: string): boolean =>
  isJson(file) || SCRIPT.test(file) || OTHER_FORMAT.test(file)

async function load(file: string, name: string): Promise<unknown> {
  if (isJson(file)) return parseJsonFile(await readFile(file), name)
  if (!SCRIPT.test(file)) throw new Error(`${name}: A config file must be JSON, JS or TS.`)
  let exported: { default?: unknown }
  try {
    exported = await import(/* @vite-ignore */ pathToFileURL(file).href)
  } catch (cause) {
    const { code, message = String(cause) } = Object(cause)
    const problem =
      code === 'ERR_UNKNOWN_FILE_EXTENSION'
        ? 'This runtime does not load TypeScript. Use tsx or a newer Node, or write it as .js.'
        : message
    throw new Error(`${name}${positionOf(cause, file)}: ${problem}`, { cause })
  }
  if (exported.default === undefined) {
    throw new Error(`${name}: A config file must have a default export.`)
  }
  return exported.default
}

function positionOf(cause: unknown, file: string): string {
  const find = (text: string): string | undefined =>
    text
      .split(basename(file))
      .slice(1)
      .map((rest) => /^(:\d+){1,2}/.exec(rest)?.[0])
      .find(Boolean)
  const known = find(String(Object(cause).stack))
  if (known || !(cause instanceof SyntaxError)) return known ?? ''
  // Node tells where a module's syntax is wrong only when it prints the error itself.
  return find(String(spawnSync(process.execPath, ['--check', file]).stderr)) ?? ''
}
