import { spawnSync } from 'node:child_process'
import { build } from 'esbuild'
import { expect, test } from 'vitest'

/** Every source file and package that loading `entry` would load. */
async function importsOf(entry) {
  const options = { bundle: true, write: false, metafile: true, treeShaking: false }
  const { metafile } = await build({
    ...options,
    entryPoints: [entry],
    format: 'esm',
    packages: 'external',
    external: ['#ui-assets'],
    platform: 'node',
  })
  return Object.values(metafile.inputs).flatMap(({ imports }) => imports.map(({ path }) => path))
}

test('the layer imports only the event bus, the broker, the validator, Hono and Node', async () => {
  const imports = await importsOf('src/mvc/index.ts')
  expect(imports).toContain('src/events/bus.ts')
  const allowed =
    /^(src\/(mvc|events|broker|hono|input)\/|src\/options\/(rules|check)\.ts$|hono($|\/)|node:|<runtime>)/
  expect(imports.filter((path) => !allowed.test(path))).toEqual([])
})

test('the toolbar does not load the layer', async () => {
  const imports = await importsOf('src/index.ts')
  expect(imports).toContain('src/lantern-module.ts')
  expect(imports.filter((path) => path.startsWith('src/mvc/'))).toEqual([])
})

test('lookups, plugins, forms and views are typed', () => {
  const compiler = ['node_modules/typescript/bin/tsc', '-p', 'test/mvc/fixtures']
  const { stdout, stderr, status } = spawnSync(process.execPath, compiler, { encoding: 'utf8' })
  expect([stdout + stderr, status]).toEqual(['', 0])
})
