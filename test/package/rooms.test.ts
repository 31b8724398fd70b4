import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path/posix'
import { expect, test } from 'vitest'

const IMPORT =
  /^(?:import|export) (type )?[^'";]*?from '([^']+)'|\bimport\('([^']+)'\)(?!\.[A-Z])/gm

const sources = ['src', 'collectors', 'ui'].flatMap((root) =>
  readdirSync(root, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(root, name.replaceAll('\\', '/')))
    .map((file) => ({ file, text: readFileSync(file, 'utf8') })),
)
/** Imports of types are left out, since they load nothing. */
const imports = sources.flatMap(({ file, text }) =>
  [...text.matchAll(IMPORT)].flatMap(([, type, named, dynamic]) => {
    const specifier = named ?? dynamic
    const target = specifier.startsWith('.') ? join(dirname(file), specifier) : specifier
    return type ? [] : [{ file, target }]
  }),
)

const startsWithAny = (path, prefixes) => prefixes.some((prefix) => path.startsWith(prefix))
const inSrc = (names) => names.split(' ').map((name) => `src/${name}`)

/** What each folder may load from outside itself, besides Hono and Node's built-in modules. */
const ROOMS = {
  'src/authoring': inSrc(
    'events/ http/body-tap http/decoded-body masking/ options/ profiler/ stack/',
  ),
  'src/broker': [...inSrc('events/ hono/ input/ options/check options/rules'), 'bullmq'],
  'src/cli': [
    ...inSrc('options/rules report/ server/access/addresses server/api/filters stores/file/'),
    'collectors/config/versions',
  ],
  'src/events': [],
  'src/hono': inSrc('events/ profiler/faults runtime/index stack/'),
  'src/http': inSrc('events/ hono/ profiler/ runtime/index stack/'),
  'src/input': [],
  'src/masking': inSrc('events/ snapshot/'),
  'src/mvc': inSrc('broker/ events/ hono/ input/ options/check options/rules'),
  'src/options': inSrc('events/ profiler/ runtime/index'),
  'src/profiler': inSrc(
    'authoring/ events/ masking/ report/finding-order runtime/index snapshot/ stack/',
  ),
  // The collectors' rules are pure too, and give older profiles their findings.
  'src/report': 'db errors http logs request services session validation'
    .split(' ')
    .map((name) => `collectors/${name}/findings.ts`),
  'src/runtime': [...inSrc('events/ profiler/current profiler/faults'), 'ws'],
  'src/server': [
    ...inSrc('events/ hono/ http/ masking/ profiler/ runtime/index snapshot/'),
    '#ui-assets',
  ],
  'src/snapshot': [],
  'src/stack': ['src/runtime/index', '@jridgewell/trace-mapping'],
  'src/stores': [
    ...inSrc('authoring/blocks events/ masking/ options/ profiler/ runtime/index'),
    'ioredis',
  ],
  'src/testing': inSrc('hono/ http/ lantern.ts options/ profiler/ report/ stores/'),
  'src/vite': inSrc('http/ options/ profiler/log server/access/ server/api/assets'),
  'src/worker-build': ['src/', 'collectors/index'],
  collectors: [
    ...inSrc('authoring/ events/ hono/ options/ runtime/index stack/call-site'),
    ...inSrc('broker/calls/tracing profiler/faults profiler/log report/format report/time-split'),
  ],
  ui: ['src/report/', 'preact', 'htm', 'sql-formatter', 'lantern:'],
}

test('every folder of src has its rule', () => {
  const rooms = new Set(sources.flatMap(({ file }) => /^src\/[^/]+(?=\/)/.exec(file) ?? []))
  expect([...rooms].filter((room) => !(room in ROOMS))).toEqual([])
})

test.each(Object.entries(ROOMS))('%s loads only %j', (room, allowed) => {
  const own = imports.filter(({ file }) => file.startsWith(`${room}/`))
  const platform = ['ui', 'src/report'].includes(room) ? [] : ['node:', 'hono']
  const prefixes = [`${room}/`, ...platform, ...allowed]
  expect(sources.some(({ file }) => file.startsWith(`${room}/`))).toBe(true)
  expect(own.filter(({ target }) => !startsWithAny(target, prefixes))).toEqual([])
})

/** Cycles that have yet to be untangled. Add none. */
const KNOWN_CYCLES = [
  'src/authoring and src/profiler',
  // The runtime's hooks report their faults to the profiler.
  'src/profiler and src/runtime',
]

test('no two sibling folders load each other', () => {
  const edges = imports.flatMap(({ file, target }) => {
    const [from, to] = [file, target].map((path) => dirname(path).split('/'))
    const fork = from.findIndex((name, at) => name !== to[at])
    if (fork < 1 || fork >= to.length) return []
    return [[from, to].map((path) => path.slice(0, fork + 1).join('/'))]
  })
  const all = new Set(edges.map((edge) => edge.join(' and ')))
  const cycles = edges
    .filter(([from, to]) => from < to && all.has(`${to} and ${from}`))
    .map((edge) => edge.join(' and '))
  expect(all.size).toBeGreaterThan(20)
  expect([...new Set(cycles)].filter((cycle) => !KNOWN_CYCLES.includes(cycle))).toEqual([])
})

// The broker and the MVC layer run in production without the profiler, so they do not load src/runtime.
test.each([
  [
    'asks which runtime this is',
    /process\.(versions|release)|\b(Bun|Deno)\.\w|typeof (Bun|Deno)|navigator\.userAgent/,
    // The collectors only show Node's version, and match the prefix of its warnings.
    ['src/broker/', 'src/worker-build/', 'collectors/config/', 'collectors/logs/'],
  ],
  // Vite's dev server is a `node:http` one on every runtime.
  [
    "touches the server's bindings",
    /nodeBindings|ServerResponse|env\??\.(incoming|outgoing)/,
    ['src/vite/'],
  ],
  // That collector watches the responses to the app's outgoing calls.
  ['holds an IncomingMessage', /IncomingMessage/, ['collectors/http/', 'src/vite/']],
  [
    'loads the inspector or reads the heap',
    /(from |(?<!typeof import)\()'(node:inspector|(node:)?v8)'/,
    [],
  ],
  ['reads the environment', /process\.env\b/, ['src/mvc/']],
  ["imports Node's implementation", /[./]\/node\/[\w-]+\.ts'/, []],
])('only src/runtime %s', (_, pattern, exceptions) => {
  const found = sources
    .filter(({ text }) => pattern.test(text.replace(/^\s*(\/\/|\/?\*).*$/gm, '')))
    .map(({ file }) => file)
  expect(found.length).toBeGreaterThan(0)
  expect(found.filter((file) => !startsWithAny(file, ['src/runtime/', ...exceptions]))).toEqual([])
})
