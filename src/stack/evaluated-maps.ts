import { statSync } from 'node:fs'
import type { Debugger } from 'node:inspector'
import { createRequire } from 'node:module'

interface Script {
  id: number
  hash: string
  /** A `data:` URL, or empty. */
  mapUrl: string
}

let scripts = new Map<string, Script>()
let scannedAt = 0

/** The newest script for each of the app's files. Only V8's inspector knows code that is evaluated. */
function scan(): void {
  scripts = new Map()
  scannedAt = Date.now()
  try {
    // Importing it throws in a Node built without it. It opens no port.
    const { Session }: typeof import('node:inspector') = createRequire(process.execPath)(
      'node:inspector',
    )
    const session = new Session()
    session.connect()
    session.on('Debugger.scriptParsed', ({ params }) => note(params))
    // Within a process, every script is reported before `post` returns.
    session.post('Debugger.enable')
    session.disconnect()
  } catch {
    // Positions then stay as they are.
  }
}

function note({
  url,
  scriptId,
  hash,
  sourceMapURL = '',
}: Debugger.ScriptParsedEventDataType): void {
  const id = Number(scriptId)
  if (/^(node:|file:|$)|[\\/]node_modules[\\/]/.test(url) || id < (scripts.get(url)?.id ?? 0))
    return
  scripts.set(url, { id, hash, mapUrl: sourceMapURL.startsWith('data:') ? sourceMapURL : '' })
}

/**
 * The inline source map of a file that a dev server, such as Vite, has transformed in memory. It is
 * looked up again once the file has been edited, or the script's `hash` is another.
 */
export function evaluatedMapUrl(file: string, hash?: string): string | undefined {
  if (/^(node:|file:)|[\\/]node_modules[\\/]/.test(file)) return undefined
  try {
    const isStale = hash ? scripts.get(file)?.hash !== hash : statSync(file).mtimeMs >= scannedAt
    if (isStale || !scripts.has(file)) scanOnce(`${file} ${hash ?? statSync(file).mtimeMs}`)
  } catch {
    return undefined
  }
  return scripts.get(file)?.mapUrl || undefined
}

const asked = new Set<string>()

/** A scan takes tens of milliseconds, so one that found nothing is not repeated. */
function scanOnce(question: string): void {
  if (asked.has(question)) return
  asked.add(question)
  scan()
}
