export type Json = null | boolean | number | string | Json[] | { [key: string]: Json }

/** How a snapshot shows a value that JSON has no form for. */
export type Tagged =
  | { $type: 'undefined' }
  /** NaN, the infinities and -0. */
  | { $type: 'number'; value: string }
  | { $type: 'BigInt' | 'Symbol' | 'RegExp' | 'URL'; value: string }
  /** An ISO string, or `Invalid Date`. */
  | { $type: 'Date'; value: string }
  | { $type: 'Map'; size: number; entries: [Json, Json][] }
  | { $type: 'Set'; size: number; values: Json[] }
  /** Any binary data: its first bytes as `text` if they are printable, and otherwise as `hex`. */
  | { $type: 'Buffer'; name: string; length: number; text?: string; hex?: string }
  | TaggedError
  | { $type: 'instance'; name: string; props: { [key: string]: Json } }
  | { $type: 'function'; name: string }
  | { $type: 'getter' }
  | { $type: 'cycle' }
  /** What a limit cut: a whole value, a list's last item, or an object's `$omitted` key. */
  | { $type: 'omitted'; count: number }

export type TaggedError = {
  $type: 'Error'
  name: string
  message: string
  stack?: string
  /** Its other own properties, `cause` among them. */
  props: { [key: string]: Json }
}

type Tag<Name extends Tagged['$type']> = Tagged extends infer Each
  ? Each extends { $type: infer Names }
    ? Name extends Names
      ? Each
      : never
    : never
  : never

declare const original: unique symbol

/** A value as it was when `scope.capture()` saw it. In a snapshot it stands for that value. */
export interface Captured<T> {
  readonly [original]: T
}

/** What `T` becomes in a profile: plain, masked JSON, with other values tagged. */
export type Snapshot<T> = 0 extends 1 & T
  ? T
  : unknown extends T
    ? Json
    : Json extends T
      ? Json
      : T extends Captured<infer Value>
        ? Snapshot<Value>
        : T extends string | number | boolean | null
          ? T
          : T extends undefined
            ? Tag<'undefined'>
            : T extends bigint | symbol | RegExp | URL
              ? Tag<'BigInt'>
              : SnapshotOfObject<T>

type SnapshotOfObject<T> = T extends Date
  ? Tag<'Date'>
  : T extends ReadonlyMap<unknown, unknown>
    ? Tag<'Map'>
    : T extends ReadonlySet<unknown>
      ? Tag<'Set'>
      : T extends ArrayBufferView | ArrayBuffer
        ? Tag<'Buffer'>
        : T extends (...args: never[]) => unknown
          ? Tag<'function'>
          : T extends Error
            ? 'stack' extends keyof T
              ? TaggedError
              : SnapshotOfFields<T>
            : SnapshotOfFields<T>

/** An optional field stays optional: leave it out rather than setting it to `undefined`. */
type SnapshotOfFields<T> = { [Key in keyof T]: Snapshot<Required<T>[Key]> }

export interface SnapshotLimits {
  /** Levels of nesting. */
  depth: number
  /** Items of one list, or keys of one object. */
  breadth: number
  /** Characters of one string. A longer one ends in `… [+N characters]`. */
  stringLength: number
  /** The size of the whole value, roughly as JSON. */
  bytes: number
}

/**
 * How a snapshot is masked as it is taken. `Secrecy` is what a name says about the value under it.
 * The snapshot only hands it down, and it is `undefined` under an ordinary name.
 */
export interface SnapshotMask<Secrecy = unknown> {
  field(name: string, parent?: Secrecy): Secrecy | undefined
  item(parent: Secrecy): Secrecy | undefined
  /** What stands in for the whole value, if anything does. An opaque one cannot be looked into. */
  replacement(value: unknown, secrecy: Secrecy, isOpaque?: boolean): string | undefined
  text(text: string, secrecy?: Secrecy): string
}
