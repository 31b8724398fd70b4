import { isAbsolute } from 'node:path'
import { build } from 'rolldown'

/** These share their modules, so that a process has one instance of each. */
const LIBRARY = [
  'src/index',
  'src/in-app',
  'collectors/index',
  'src/broker/index',
  'src/mvc/index',
  'src/testing/index',
]
/** These run in another process than the app, so each is one file. */
const TOOLS = ['src/cli/bin', 'src/vite/index']

/**
 * Stack frames are told apart by their file (see src/stack/own-files.ts), so these two keep a file
 * of their own: the one that calls the app's handlers, and the one that tells a bundle by its absence.
 */
const KEPT_APART = ['http/chain/handler-chain', 'stack/module-file']

/** What the profiler shares with the broker and the MVC layer, which would be many tiny files. */
const COMMON =
  /[\\/]src[\\/](events[\\/][\w-]+|options[\\/](rules|check)|hono[\\/](http-exception|match-result))\.ts$/

/** What only src/index has. In that file it would bring the profiler into a bundle of `measure`. */
const OPTIONAL = /[\\/]src[\\/](stores[\\/]redis[\\/][\w-]+|lantern-module)\.ts$/

/** Our own files, and the reader of source maps, whose packages are far larger than its code. */
const BUNDLED = /^\.|^@jridgewell\//

const endsWith = (name) => (id) => id.replaceAll('\\', '/').endsWith(`/src/${name}.ts`)

/** A file that is all ASCII takes half the memory, and is parsed sooner. */
const inAscii = (code) =>
  code.replace(/[^\0-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)

/** A comment names each bundled file. A package's path would tell where the build was made. */
const withoutPackagePaths = (code) => code.replace(/^\/\/ \S*node_modules\//gm, '// ')

const tidy = {
  name: 'tidy',
  generateBundle(_, files) {
    for (const file of Object.values(files)) file.code = withoutPackagePaths(inAscii(file.code))
  },
}

function bundle(entries, dist, groups) {
  return build({
    input: Object.fromEntries(entries.map((name) => [name, `${name}.ts`])),
    external: (id, importer) => importer !== undefined && !isAbsolute(id) && !BUNDLED.test(id),
    platform: 'neutral',
    preserveEntrySignatures: 'allow-extension',
    // It would put shared code in an entry point's file, which would then export our internals.
    experimental: { chunkOptimization: false },
    transform: { target: 'es2023' },
    plugins: [tidy],
    onLog(level, log, report) {
      report(level === 'warn' ? 'error' : level, log)
    },
    output: {
      dir: dist,
      format: 'esm',
      comments: { jsdoc: false },
      minifyInternalExports: false,
      chunkFileNames: ({ name }) => `src/${KEPT_APART.includes(name) ? '' : 'shared/'}[name].js`,
      codeSplitting: groups && { includeDependenciesRecursively: false, groups },
    },
  })
}

/**
 * Writes the server's code as a few files, since a runtime takes far longer to load many small ones.
 * It is not minified, so that a stack trace can be read. Returns the files that went into it.
 */
export async function buildServer(dist = 'dist') {
  const apart = KEPT_APART.map((name) => ({ name, test: endsWith(name) }))
  const groups = [...apart, { name: 'common', test: COMMON }, { name: 'optional', test: OPTIONAL }]
  const built = await Promise.all([
    bundle(LIBRARY, dist, groups),
    ...TOOLS.map((name) => bundle([name], dist)),
  ])
  return built.flatMap(({ output }) => output.flatMap(({ moduleIds }) => moduleIds))
}
