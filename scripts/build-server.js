import { isAbsolute } from 'node:path'
import { build } from 'rolldown'

const ENTRIES = [
  'src/index',
  'src/in-app',
  'collectors/index',
  'src/broker/index',
  'src/mvc/index',
  'src/testing/index',
  'src/vite/index',
  'src/cli/bin',
]

/**
 * Stack frames are told apart by their file (see src/stack/own-files.ts), so these two keep a file
 * of their own: the one that calls the app's handlers, and the one that tells a bundle by its absence.
 */
const KEPT_APART = ['http/chain/handler-chain', 'stack/module-file']

/**
 * Writes the server's code as a few files, since a runtime takes far longer to load many small ones.
 * It is not minified, so that a stack trace can be read.
 */
export async function buildServer(dist = 'dist') {
  await build({
    input: Object.fromEntries(ENTRIES.map((name) => [name, `${name}.ts`])),
    external: (id, importer) => importer !== undefined && !id.startsWith('.') && !isAbsolute(id),
    platform: 'neutral',
    preserveEntrySignatures: 'allow-extension',
    transform: { target: 'es2023' },
    onLog(level, log, report) {
      report(level === 'warn' ? 'error' : level, log)
    },
    output: {
      dir: dist,
      format: 'esm',
      comments: { jsdoc: false },
      minifyInternalExports: false,
      chunkFileNames: ({ name }) => `src/${KEPT_APART.includes(name) ? '' : 'shared/'}[name].js`,
      codeSplitting: {
        includeDependenciesRecursively: false,
        groups: KEPT_APART.map((name) => ({
          name,
          test: (id) => id.replaceAll('\\', '/').endsWith(`/src/${name}.ts`),
        })),
      },
    },
  })
}
