import { readFileSync } from 'node:fs'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { AnyMap, originalPositionFor, type TraceMap } from '@jridgewell/trace-mapping'
import type { CallSite } from '../profiler/profile.ts'
import { mayRead, runtime } from '../runtime/index.ts'
import { evaluatedMapUrl } from './evaluated-maps.ts'

const MAP_COMMENT = '//# sourceMappingURL='
const evaluatedMaps = new Map<string, { url: string; map: TraceMap | undefined }>()
const mapsOnDisk = new Map<string, TraceMap | undefined>()

/** The path that a stack frame's script name stands for. */
export function pathOf(script: string): string {
  try {
    return script.startsWith('file:') ? fileURLToPath(script) : script
  } catch {
    return script
  }
}

/**
 * Applies source maps to a position in running code, such as one from a CPU profile. It knows the
 * maps that Node has loaded (tsx, `--enable-source-maps`), Vite's, and those on disk.
 * @example sourcePosition({ file: frame.url, line: frame.lineNumber + 1, column: frame.columnNumber + 1 })
 */
export function sourcePosition(position: CallSite): CallSite {
  return fromLoadedMap(position) ?? fromEvaluatedMap(position) ?? fromMapOnDisk(position)
}

/** From a map that the runtime has loaded, as under tsx or `--enable-source-maps`. */
export function fromLoadedMap(position: CallSite): CallSite | undefined {
  const original = runtime.stack.originalPosition(position)
  return original && { ...position, ...original, file: pathOf(original.file) }
}

/** Safe for a position that may be mapped already, since an original file points to no map. */
export function fromMapOnDisk(position: CallSite): CallSite {
  const file = pathOf(position.file)
  if (!mapsOnDisk.has(file)) mapsOnDisk.set(file, readMap(file))
  return mapped(position, mapsOnDisk.get(file)) ?? { ...position, file }
}

/** For a position that nothing has mapped, in code that was transformed in memory. */
export function fromEvaluatedMap(position: CallSite, hash?: string): CallSite | undefined {
  const { file } = position
  const url = evaluatedMapUrl(file, hash)
  if (!url) return undefined
  if (evaluatedMaps.get(file)?.url !== url)
    evaluatedMaps.set(file, { url, map: loadMap(url, file) })
  return mapped(position, evaluatedMaps.get(file)?.map)
}

function mapped(position: CallSite, map: TraceMap | undefined): CallSite | undefined {
  const { line, column } = position
  const found =
    map && line > 0 && column > 0 && originalPositionFor(map, { line, column: column - 1 })
  if (!found || found.source === null) return undefined
  return { ...position, file: pathOf(found.source), line: found.line, column: found.column + 1 }
}

function readMap(file: string): TraceMap | undefined {
  if (!/\.[cm]?js$/.test(file) || !mayRead(file)) return undefined
  try {
    const code = readFileSync(file)
    const at = code.lastIndexOf(`\n${MAP_COMMENT}`)
    return at < 0
      ? undefined
      : loadMap(code.toString('utf8', at + 1 + MAP_COMMENT.length).trim(), file)
  } catch {
    return undefined
  }
}

function loadMap(reference: string, file: string): TraceMap | undefined {
  try {
    const base = pathToFileURL(file)
    if (reference.startsWith('data:')) {
      const json = Buffer.from(reference.slice(reference.indexOf(',') + 1), 'base64').toString()
      return new AnyMap(json, base.href)
    }
    const url = new URL(reference, base)
    if (!mayRead(pathOf(url.href))) return undefined
    return new AnyMap(readFileSync(url, 'utf8'), url.href)
  } catch {
    // A missing or damaged map leaves the position as it is.
    return undefined
  }
}
