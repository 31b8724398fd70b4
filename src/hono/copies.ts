import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Router } from 'hono/router'
import { LinearRouter } from 'hono/router/linear-router'
import { PatternRouter } from 'hono/router/pattern-router'
import { RegExpRouter } from 'hono/router/reg-exp-router'
import { SmartRouter } from 'hono/router/smart-router'
import { TrieRouter } from 'hono/router/trie-router'
import { mayRead } from '../runtime/index.ts'

const ROUTERS = ['linear-router', 'pattern-router', 'reg-exp-router', 'smart-router', 'trie-router']
const COMMONJS_ROUTER = /[\\/]dist[\\/]cjs[\\/]router[\\/]([\w-]+)[\\/]router\.js$/

const folders = new Map<string | undefined, string | undefined>()

function honoFolderFrom(file: string | undefined): string | undefined {
  if (!folders.has(file)) folders.set(file, resolveHono(file))
  return folders.get(file)
}

function resolveHono(file: string | undefined): string | undefined {
  // To resolve a package is to look in every folder above the file.
  if (!mayRead('/')) return undefined
  try {
    const main = createRequire(file ?? '').resolve('hono')
    return /^(.*)[\\/]dist[\\/](cjs[\\/])?index\.js$/.exec(main)?.[1]
  } catch {
    return undefined
  }
}

/** Where the app's Hono is installed. In a bundle it may not be found at all. */
export function honoFolder(): string | undefined {
  return (
    honoFolderFrom(process.argv[1]) ??
    honoFolderFrom(join(process.cwd(), 'index.js')) ??
    honoFolderFrom(import.meta.url)
  )
}

/**
 * Visits the prototype of each router that the app may be using: those of our Hono, of each
 * CommonJS build that is loaded and, a moment later, of a second copy that the app imports.
 */
export function forEachRouter(visit: (prototype: Router<unknown>) => void): void {
  const visitExports = (exported: object): void => {
    for (const each of Object.values(exported)) {
      if (typeof each?.prototype?.add === 'function') visit(each.prototype)
    }
  }
  visitExports({ LinearRouter, PatternRouter, RegExpRouter, SmartRouter, TrieRouter })
  for (const [file, loaded] of Object.entries(createRequire(process.execPath).cache)) {
    if (ROUTERS.includes(COMMONJS_ROUTER.exec(file)?.[1] ?? '')) visitExports(loaded?.exports ?? {})
  }
  const folder = honoFolder()
  if (!folder || folder === honoFolderFrom(import.meta.url)) return
  for (const name of ROUTERS) {
    const { href } = pathToFileURL(join(folder, 'dist/router', name, 'router.js'))
    import(/* @vite-ignore */ /* webpackIgnore: true */ href).then(visitExports).catch(() => {
      // Its routes are then known only as they match.
    })
  }
}
