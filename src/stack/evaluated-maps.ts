import { statSync } from 'node:fs'
import { type LoadedScript, loadedScripts, runtime } from '../runtime/index.ts'

let scripts = new Map<string, LoadedScript>()
let scannedAt = 0

/** Finds the newest evaluated script for each of the app's files. */
function scan(): void {
  scripts = new Map()
  scannedAt = Date.now()
  for (const script of loadedScripts()) {
    const { url, id } = script
    const isEvaluated = !/^(node:|file:|$)|[\\/]node_modules[\\/]/.test(url)
    if (isEvaluated && id >= (scripts.get(url)?.id ?? 0)) scripts.set(url, script)
  }
}

/**
 * The inline source map of a file that a dev server, such as Vite, has transformed in memory. It is
 * looked up again once the file has been edited, or the script's `hash` has changed.
 */
export function evaluatedMapUrl(file: string, hash?: string): string | undefined {
  if ('unavailable' in runtime.inspector) return undefined
  if (/^(node:|file:)|[\\/]node_modules[\\/]/.test(file)) return undefined
  try {
    const isStale = hash ? scripts.get(file)?.hash !== hash : statSync(file).mtimeMs >= scannedAt
    if (isStale || !scripts.has(file)) scanOnce(`${file} ${hash ?? statSync(file).mtimeMs}`)
  } catch {
    return undefined
  }
  const url = scripts.get(file)?.sourceMapUrl
  return url?.startsWith('data:') ? url : undefined
}

const scannedFor = new Set<string>()

/** A scan takes tens of milliseconds, so one that found nothing is not repeated. */
function scanOnce(fileVersion: string): void {
  if (scannedFor.has(fileVersion)) return
  scannedFor.add(fileVersion)
  scan()
}
