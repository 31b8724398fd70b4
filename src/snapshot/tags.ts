import { Buffer, isUtf8 } from 'node:buffer'
import { types } from 'node:util'
import { clientName } from './clients.ts'
import { className, textProperty } from './properties.ts'
import type { Walker } from './snapshot.ts'
import type { Json, Tagged } from './types.ts'

const BINARY_PREVIEW = 256
const TYPED_ARRAY: object = Object.getPrototypeOf(Uint8Array.prototype)
/** From Node 22 on, an error's `stack` is an accessor that the engine supplies. */
const ENGINE_STACK_GETTER = Object.getOwnPropertyDescriptor(new Error(), 'stack')?.get

/** Reads through a built-in prototype, so that no override in a subclass runs. */
function builtin<T>(prototype: object, key: string, value: object): T {
  return Reflect.get(prototype, key, value)
}

/** The tagged form of anything that is neither a list nor a plain object. */
export function tagObject(value: object, walker: Walker, secrecy: unknown): Json {
  walker.bytes += 32
  if (typeof value === 'function') return { $type: 'function', name: textProperty(value, 'name') }
  if (types.isDate(value)) {
    const valid = !Number.isNaN(Date.prototype.getTime.call(value))
    return { $type: 'Date', value: valid ? Date.prototype.toISOString.call(value) : 'Invalid Date' }
  }
  if (types.isMap(value)) {
    const size = builtin<number>(Map.prototype, 'size', value)
    return {
      $type: 'Map',
      size,
      entries: pairs(Map.prototype.entries.call(value), walker, secrecy),
    }
  }
  if (types.isSet(value)) {
    const values: Json[] = []
    for (const item of Set.prototype.values.call(value)) {
      if (!walker.hasRoom(values.length)) break
      values.push(walker.visit(item, secrecy && walker.mask.item(secrecy)))
    }
    return { $type: 'Set', size: builtin(Set.prototype, 'size', value), values }
  }
  if (types.isRegExp(value)) return { $type: 'RegExp', value: walker.text(patternOf(value)) }
  if (types.isArrayBufferView(value) || types.isAnyArrayBuffer(value)) return binary(value, walker)
  if (types.isNativeError(value)) return error(value, walker)
  return platformObject(value, walker) ?? instance(value, walker, secrecy)
}

const FLAGS = {
  d: 'hasIndices',
  g: 'global',
  i: 'ignoreCase',
  m: 'multiline',
  s: 'dotAll',
  u: 'unicode',
  v: 'unicodeSets',
  y: 'sticky',
}

/** The `flags` getter would run a subclass's overrides of these. */
function patternOf(value: RegExp): string {
  const flags = Object.entries(FLAGS).filter(([, name]) => builtin(RegExp.prototype, name, value))
  return `/${builtin(RegExp.prototype, 'source', value)}/${flags.map(([letter]) => letter).join('')}`
}

function instance(value: object, walker: Walker, secrecy: unknown): Json {
  const name = className(value)
  const client = clientName(value, name)
  if (client) {
    const count = Object.keys(value).length
    return {
      $type: 'instance',
      name: client,
      props: count > 0 ? { $omitted: { $type: 'omitted', count } } : {},
    }
  }
  // A plain object of another realm, such as one from `node:vm`.
  if (name === 'Object') return walker.fields(value, secrecy)
  // Its keys are its characters, of which there can be millions.
  if (types.isStringObject(value))
    return walker.visit(String.prototype.valueOf.call(value), secrecy)
  return { $type: 'instance', name, props: walker.fields(value, secrecy) }
}

/** Web classes keep their content in private fields, where a walk would find nothing. */
function platformObject(value: object, walker: Walker): Json | undefined {
  const prototype = Object.getPrototypeOf(value)
  if (prototype === URL.prototype) {
    return { $type: 'URL', value: walker.text(builtin(prototype, 'href', value)) }
  }
  if (prototype === DOMException.prototype) {
    const read = (key: string): string => walker.text(builtin(prototype, key, value))
    return { $type: 'Error', name: read('name'), message: read('message'), props: {} }
  }
  if (prototype === Headers.prototype || prototype === URLSearchParams.prototype) {
    const props = walker.fields(Object.fromEntries(prototype.entries.call(value)))
    return { $type: 'instance', name: className(value), props }
  }
  if (prototype === File.prototype) {
    const { name, type, size } = value as File
    return { $type: 'instance', name: 'File', props: walker.fields({ name, type, size }) }
  }
  return undefined
}

function pairs(
  source: Iterable<[unknown, unknown]>,
  walker: Walker,
  secrecy: unknown,
): [Json, Json][] {
  const entries: [Json, Json][] = []
  for (const [key, item] of source) {
    if (!walker.hasRoom(entries.length)) break
    entries.push([
      walker.visit(key),
      walker.visit(item, walker.mask.field(typeof key === 'string' ? key : '', secrecy)),
    ])
  }
  return entries
}

function binary(value: ArrayBufferView | ArrayBufferLike, walker: Walker): Tagged {
  const view = types.isAnyArrayBuffer(value) ? new Uint8Array(value) : value
  const prototype = types.isDataView(view) ? DataView.prototype : TYPED_ARRAY
  const length = builtin<number>(prototype, 'byteLength', view)
  const start = Buffer.from(
    builtin<ArrayBuffer>(prototype, 'buffer', view),
    builtin<number>(prototype, 'byteOffset', view),
    Math.min(length, BINARY_PREVIEW),
  )
  const head = { $type: 'Buffer', name: className(value), length } as const
  const printable = isUtf8(start) && !/[^\P{Cc}\t\r\n]/u.test(start.toString())
  return printable
    ? { ...head, text: walker.text(start.toString()) }
    : { ...head, hex: walker.text(start.toString('hex')) }
}

/** JavaScriptCore notes where each error was made, partly by the lines of the transpiled code. */
const isEnginePosition = (value: Error, key: string): boolean =>
  /^(line|column|originalLine|originalColumn|sourceURL)$/.test(key) &&
  !Object.getOwnPropertyDescriptor(value, key)?.enumerable

function error(value: Error, walker: Walker): Tagged {
  const property = Object.getOwnPropertyDescriptor(value, 'stack')
  const stack =
    property?.get && property.get === ENGINE_STACK_GETTER ? value.stack : property?.value
  const name = textProperty(value, 'name')
  const keys = Object.getOwnPropertyNames(value).filter(
    (key) => !/^(name|message|stack)$/.test(key) && !isEnginePosition(value, key),
  )
  return {
    $type: 'Error',
    name: walker.text(name && name !== 'Error' ? name : className(value)),
    message: walker.text(textProperty(value, 'message')),
    ...(typeof stack === 'string' && { stack: walker.text(stack) }),
    props: walker.fields(value, undefined, keys),
  }
}
