import { parseStack } from './parse.ts'
import { fromMapOnDisk } from './source-maps.ts'

/**
 * The file of one of Lantern's modules, source-mapped and with forward slashes. The module passes
 * `() => new Error()`, whose top frame is in it; in a bundle, `import.meta.url` would not tell.
 * `isBundle` is true if that file holds our other modules too, and has no source map.
 */
export function moduleFile(
  createError: () => Error,
): { file: string; isBundle: boolean } | undefined {
  const file = topFile(createError)
  return file ? { file, isBundle: file === topFile(() => new Error()) } : undefined
}

function topFile(createError: () => Error): string | undefined {
  const { stackTraceLimit } = Error
  // The app may have set it to 0. Unlike an assignment, this does not throw if `Error` is frozen.
  Reflect.set(Error, 'stackTraceLimit', 1)
  const { stack = '' } = createError()
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  const [top] = parseStack(stack)
  return top && fromMapOnDisk(top).file.replaceAll('\\', '/')
}
