import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { getCloudflarePreset } from '@cloudflare/unenv-preset'
import { build } from 'esbuild'
import { defineEnv } from 'unenv'

const { resolve } = createRequire(import.meta.url)
const HERE = dirname(fileURLToPath(import.meta.url))

/** With `nodejs_compat`, wrangler fills in what workerd lacks at that date, from these packages. */
function polyfills(compatibility) {
  const { env } = defineEnv({ presets: [getCloudflarePreset(compatibility)] })
  const globals = Object.entries(env.inject).map(([name, from]) => {
    const [path, exported = 'default'] = [from].flat()
    return `import { ${exported} as _${name} } from '${path}'; globalThis.${name} = _${name}`
  })
  const contents = [...env.polyfill.map((path) => `import '${path}'`), ...globals].join('\n')
  return {
    name: 'polyfills',
    setup({ initialOptions, onResolve, onLoad }) {
      initialOptions.inject = ['polyfills:']
      onResolve({ filter: /^polyfills:$/ }, ({ path }) => ({ path, namespace: 'polyfills' }))
      onLoad({ filter: /./, namespace: 'polyfills' }, () => ({ contents, resolveDir: HERE }))
      onResolve({ filter: /^node:/ }, ({ path }) => {
        const alias = env.alias[path] ?? path
        return alias === path || env.external.includes(alias) ? null : { path: resolve(alias) }
      })
    },
  }
}

/** Bundles a Worker with wrangler's settings for esbuild, and gives the code. */
export async function bundleWorker(folder, { entry, date, flags, nodeEnv, define }) {
  const compatibility = { compatibilityDate: date, compatibilityFlags: flags }
  const { outputFiles } = await build({
    absWorkingDir: folder,
    entryPoints: [join(folder, entry)],
    bundle: true,
    write: false,
    format: 'esm',
    target: 'es2024',
    keepNames: true,
    conditions: ['workerd', 'worker', 'browser'],
    external: ['node:*', 'cloudflare:*'],
    // Given here even if it is unknown, since esbuild would otherwise fill in a value of its own.
    define: { 'process.env.NODE_ENV': JSON.stringify(nodeEnv) ?? 'undefined', ...define },
    plugins: flags.includes('nodejs_compat') ? [polyfills(compatibility)] : [],
    logLevel: 'error',
  })
  return outputFiles[0].text
}
