export const VARIANTS = {
  bare: 'Bare Hono',
  otel: '@hono/otel, a span per query',
  disabled: 'Lantern, disabled',
  lean: 'Lantern, memory store, no call sites',
  defaults: 'Lantern, all defaults',
  small: 'Lantern, all defaults, 30 routes',
  mvc: 'The MVC layer, no toolbar',
}

export type Variant = keyof typeof VARIANTS

export const isProfiled = (variant: Variant): boolean =>
  variant === 'lean' || variant === 'defaults' || variant === 'small'

/** A server's answer when it is asked how things stand. */
export interface Reading {
  /** User and system time of all its threads, once its background work is done. */
  cpuUs: number
  /** Spans exported, or profiles finished. */
  recorded: number
  /** After a full collection, and only if that was asked for. */
  heapBytes?: number
}
