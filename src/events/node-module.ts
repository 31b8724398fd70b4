import { createRequire } from 'node:module'

interface Modules {
  crypto: typeof import('node:crypto')
  http: typeof import('node:http')
  inspector: typeof import('node:inspector')
  net: typeof import('node:net')
  os: typeof import('node:os')
  perf_hooks: typeof import('node:perf_hooks')
  v8: typeof import('node:v8')
  zlib: typeof import('node:zlib')
}

const loaded: Partial<Modules> = {}

/** One of Node's modules that are slow to load. An import would load it in production too. */
export function nodeModule<Name extends keyof Modules>(name: Name): Modules[Name] {
  loaded[name] ??= (process.getBuiltinModule?.(`node:${name}`) ??
    createRequire(process.execPath)(`node:${name}`)) as Modules[Name]
  return loaded[name] as Modules[Name]
}
