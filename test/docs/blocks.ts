import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { basename } from 'node:path'

const FENCE = /^( *)(`{3,})(\w*).*\n([\s\S]*?)^\1\2$/gm
const EXTENSIONS = {
  ts: 'ts',
  typescript: 'ts',
  tsx: 'tsx',
  js: 'js',
  javascript: 'js',
  mjs: 'js',
  jsx: 'jsx',
}
const EXPORT =
  /^export (declare )?(?:async )?(const|function|class|interface|type)? ?(?:(\w+)|\{([^}]*)\})/gm
const DECLARATION =
  /^(?:import ([^'"]*) from|(?:export )?(?:default )?(?:async )?(?:const|let|function|class|interface|type) (\{[^}]*\}|\w+))/gm

/** A block with any of these would reach outside the test, or needs another program to run it. */
const REACHES_OUT =
  /\w:\/\/|\bfetch\(|\bprocess\.|\b(file|redis)Store\b|\b(Bun|Deno)\.|\bimport\(|^declare /m
const RUNNABLE_IMPORT = /^(zod|hono(-lantern)?(\/(?!bun|deno|cloudflare).*)?)$/

export const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true }).map((name) => `docs/${name}`),
].filter((page) => page.endsWith('.md'))

/** What a file of context/ exports. A name that is only declared has no value to run with. */
function exportsOf(name) {
  const file = `test/docs/context/${name}.ts`
  if (!existsSync(file)) return []
  return [...readFileSync(file, 'utf8').matchAll(EXPORT)].flatMap(([, declared, kind, one, many]) =>
    (one ?? many)
      .split(',')
      .map((text) => text.trim())
      .filter(Boolean)
      .map((text) => ({
        name: text.split(' ').at(-1),
        from: name,
        isType: text.startsWith('type ') || kind === 'interface' || kind === 'type',
        isDeclared: Boolean(declared),
      })),
  )
}

/** The names from the page's context and the shared one that the code uses and does not define. */
function contextFor(page, code) {
  const own = [...code.matchAll(DECLARATION)].flatMap(
    ([, imported, declared]) => (imported ?? declared).match(/\w+/g) ?? [],
  )
  const offered = [...exportsOf('shared'), ...exportsOf(basename(page, '.md').toLowerCase())]
  return [...new Map(offered.map((each) => [each.name, each])).values()].filter(
    ({ name }) => !own.includes(name) && new RegExp(`(?<![\\w'/-])${name}\\b`).test(code),
  )
}

/** Each TypeScript and JavaScript block of a page, as a module whose lines have the page's numbers. */
export function blocksOf(page, text = readFileSync(page, 'utf8')) {
  return [...text.matchAll(FENCE)].flatMap(({ 1: indent, 3: language, 4: body, index }) => {
    const extension = EXTENSIONS[language]
    if (!extension) return []
    const code = body.replace(new RegExp(`^${indent}`, 'gm'), '')
    const line = text.slice(0, index).split('\n').length
    const context = contextFor(page, code).filter(
      ({ isType }) => !isType || extension.startsWith('ts'),
    )
    const imports = context.map(
      ({ name, from, isType }) =>
        `import ${isType ? 'type ' : ''}{ ${name} } from '../../docs/context/${from}.ts';`,
    )
    const packages = [...code.matchAll(/\b(?:from|import) ['"]([^'"]+)/g)].map(([, name]) => name)
    return {
      page,
      line,
      code,
      extension,
      file: `${page.replaceAll('/', '~')}~${line}.${extension}`,
      source: `${imports.join('')}export {};${'\n'.repeat(line)}${code}`,
      canRun:
        !REACHES_OUT.test(code) &&
        !context.some(({ isDeclared }) => isDeclared) &&
        packages.every((name) => RUNNABLE_IMPORT.test(name)),
    }
  })
}
