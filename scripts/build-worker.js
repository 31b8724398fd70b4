import { mkdirSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { build } from 'esbuild'

const ENTRIES = { index: 'src/index.ts', collectors: 'collectors/index.ts' }

const workerdRuntime = {
  name: 'workerd runtime',
  setup({ onResolve }) {
    onResolve({ filter: /^\.\/detect\.ts$/ }, ({ resolveDir }) =>
      resolveDir === resolve('src/runtime') ? { path: join(resolveDir, 'workerd/index.ts') } : null,
    )
  },
}

async function bundle(entry, options) {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    platform: 'neutral',
    mainFields: ['module', 'main'],
    target: 'es2023',
    external: ['node:*', 'hono', '#ui-assets'],
    plugins: [workerdRuntime],
    logLevel: 'error',
    ...options,
  })
  return { code: outputFiles[0].text, ...Object.values(metafile.outputs)[0] }
}

/**
 * The whole profiler inside one function. A static import of `node:*` would keep a Worker without
 * `nodejs_compat` from starting, and code outside a function could not be dropped in production.
 */
async function profiler(globals) {
  const { code, imports } = await bundle('src/worker-build/on.ts', {
    format: 'cjs',
    keepNames: true,
    minify: true,
    lineLimit: 200,
    define: { 'import.meta.url': 'undefined' },
  })
  const packages = [...new Set(imports.map(({ path }) => path))].filter((path) =>
    /^hono(\/|$)/.test(path),
  )
  return `${packages.map((name, at) => `import * as package${at} from '${name}'`).join('\n')}
import { evaluate } from './host.js'

export function load(nodeEnv) {
  return evaluate(bundle, { ${packages.map((name, at) => `'${name}': package${at}`).join(', ')} }, nodeEnv)
}

function bundle({ ${globals.join(', ')} }) {
const module = { exports: {} }
${code}
return module.exports
}
`
}

/** wrangler sets no `production` condition. It inlines NODE_ENV, which makes `load` dead code. */
const CHOOSE = `import { load } from './profiler.js'

let profiler
try {
  if (process.env.NODE_ENV !== 'production') profiler = load(process.env.NODE_ENV)
} catch {
  // The bundler has not inlined NODE_ENV, and the Worker has no process.
}

export const choose = (name, off) => profiler?.[name] ?? off
`

function entryPoint(names, standIns) {
  const lines = names.map((name) => {
    const standIn = standIns.includes(name) ? name : name.endsWith('Collector') && 'anyCollector'
    if (!standIn) throw new Error(`Add a stand-in for "${name}" to src/worker-build/off.ts.`)
    return `export const ${name} = /* @__PURE__ */ choose('${name}', off.${standIn})\n`
  })
  return `import { choose } from './choose.js'\nimport * as off from './off.js'\n\n${lines.join('')}`
}

/** Writes what `hono-lantern` and `hono-lantern/collectors` are under the `workerd` condition. */
export async function buildWorker(folder = 'dist/worker') {
  const [host, off] = await Promise.all(
    ['host', 'off'].map((name) => bundle(`src/worker-build/${name}.ts`)),
  )
  const { GLOBALS } = await import(`data:text/javascript,${encodeURIComponent(host.code)}`)
  const files = { host: host.code, off: off.code, choose: CHOOSE }
  files.profiler = await profiler(GLOBALS)
  for (const [name, entry] of Object.entries(ENTRIES)) {
    files[name] = entryPoint((await bundle(entry)).exports, off.exports)
  }
  mkdirSync(folder, { recursive: true })
  for (const [name, code] of Object.entries(files)) writeFileSync(join(folder, `${name}.js`), code)
}
