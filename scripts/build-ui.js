import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, readdir, readFile, rename, writeFile } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, transform } from 'esbuild'

const ROOT = fileURLToPath(new URL('..', import.meta.url))
const PANELS = join(ROOT, 'ui/panels')

/** A style sheet and those that it imports, as one minified text. */
async function bundleCss(path) {
  const { outputFiles } = await build({
    entryPoints: [path],
    bundle: true,
    minify: true,
    write: false,
  })
  return outputFiles[0].text.trim()
}

/** The source of `lantern:panels`. A panel is `ui/panels/<name>.ts` or `<name>/index.ts`. */
async function panelLoaders() {
  const names = existsSync(PANELS) ? await readdir(PANELS) : []
  const loaders = names.sort().flatMap((name) => {
    const file = name.endsWith('.ts') ? name : `${name}/index.ts`
    if (!existsSync(join(PANELS, file))) return []
    return `${JSON.stringify(basename(name, '.ts'))}: () => import(${JSON.stringify(`./${file}`)})`
  })
  return `export const panels = { ${loaders.join(', ')} }`
}

const lanternUi = {
  name: 'lantern-ui',
  setup(bundler) {
    bundler.onResolve({ filter: /^lantern:panels$/ }, ({ path }) => ({ path, namespace: 'list' }))
    bundler.onLoad({ filter: /./, namespace: 'list' }, async () => ({
      contents: await panelLoaders(),
      resolveDir: PANELS,
    }))
    // The SQL formatter's parser is CommonJS. Left to the bundler, its wrapper would be a chunk
    // that every page loads.
    bundler.onLoad({ filter: /nearley\.js$/ }, async ({ path }) => ({
      contents: (await transform(await readFile(path, 'utf8'), { format: 'esm' })).code,
    }))
    bundler.onLoad({ filter: /\.css$/ }, async ({ path }) => ({
      contents: await bundleCss(path),
      loader: 'text',
    }))
  },
}

/** A minifier leaves templates alone, though their indentation means nothing to htm. */
const minifyTemplates = {
  name: 'minify-templates',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]ui[\\/].*\.ts$/ }, async ({ path }) => {
      const source = await readFile(path, 'utf8')
      return { contents: source.replace(/^ +/gm, ''), loader: 'ts' }
    })
  },
}

/**
 * Globals whose names a page may take for its own, as in `const URL = '/api'`. That hides the name
 * from every script, modules included, but leaves the property of the global object as it was.
 */
const SHADOWED = `URL Map Set Request Response Headers Event Node Element Text File Blob FormData
  WebSocket EventSource CSS fetch history navigator performance caches localStorage sessionStorage
  origin innerWidth innerHeight`.split(/\s+/)

const COMMON = {
  define: Object.fromEntries(SHADOWED.map((name) => [name, `globalThis.${name}`])),
  absWorkingDir: ROOT,
  outdir: 'assets',
  bundle: true,
  target: 'es2023',
  metafile: true,
  write: false,
  charset: 'utf8',
}

/** Bundles the browser code in memory. `outputs` is esbuild's metadata for each file, by name. */
export async function bundleUi({ sourceMaps = false } = {}) {
  const options = { ...COMMON, minify: !sourceMaps, sourcemap: sourceMaps && 'inline' }
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: { toolbar: 'ui/toolbar.ts', profiler: 'ui/profiler.ts' },
    // esbuild groups files into chunks by the entry points that reach them. Injecting the bar into
    // every entry puts it in one chunk with Preact and the client, which compresses better.
    inject: ['ui/bar/mount.ts'],
    chunkNames: '[name]-[hash]',
    splitting: true,
    format: 'esm',
    // A source map must describe the files as they are on disk.
    plugins: sourceMaps ? [lanternUi] : [lanternUi, minifyTemplates],
  })
  // A classic script, so it shares no chunk and may leave no name in the page's global scope.
  const early = await build({ ...options, entryPoints: ['ui/early.ts'], format: 'iife' })
  outputFiles.push(...early.outputFiles)
  Object.assign(metafile.outputs, early.metafile.outputs)
  const byName = (pairs) => Object.fromEntries(pairs.map(([path, it]) => [basename(path), it]))
  return {
    assets: byName(outputFiles.map(({ path, text }) => [path, text])),
    outputs: byName(Object.entries(metafile.outputs)),
  }
}

/**
 * Drops `.js` from asset names and from the imports between them. Hono's Vite dev server and many
 * proxies treat such a URL as a static file, and never pass the request to the app.
 */
function withoutExtensions(assets) {
  const shorten = (text, file) => (Object.hasOwn(assets, `${file}.js`) ? `"./${file}"` : text)
  return Object.fromEntries(
    Object.entries(assets).map(([name, source]) => [
      basename(name, '.js'),
      source.replace(/"\.\/([\w-]+)\.js"/g, shorten),
    ]),
  )
}

/**
 * Writes `dist/ui-assets.js` atomically, since several builds may run at once. With `sourceMaps`,
 * the scripts are not minified and each ends in an inline source map. Returns the bundled files.
 */
export async function buildUi({ sourceMaps = false } = {}) {
  const { assets: bundled, outputs } = await bundleUi({ sourceMaps })
  const assets = withoutExtensions(bundled)
  const draft = join(ROOT, `dist/${randomUUID()}.tmp`)
  await mkdir(join(ROOT, 'dist'), { recursive: true })
  await writeFile(draft, `export const assets = ${JSON.stringify(assets, null, 2)}\n`)
  await rename(draft, join(ROOT, 'dist/ui-assets.js'))
  return Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs))
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await buildUi()
