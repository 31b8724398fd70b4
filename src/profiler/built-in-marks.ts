// Marks by which a built-in collector spares the profiler work. They are on its functions, so a
// collector that wraps one of those with its own gets the full treatment.

const PLAIN = Symbol('plain entry')
const APP_FIELDS = Symbol('app fields')

/**
 * Marks an `entry` function whose result is small, plain JSON, made only of the masked data. That is
 * stored as it is, where any other entry is snapshotted and masked.
 */
export function needsNoMasking<Draw extends object>(draw: Draw): Draw {
  return Object.assign(draw, { [PLAIN]: true })
}

export const isMaskedAlready = (draw: object): boolean => PLAIN in draw

/**
 * Marks a `collect` function whose result is fit for `snapshotOwn`, and is not changed afterwards.
 * `appFields` names the fields, at any depth, that hold the app's own objects.
 */
export function givesOwnData<Collect extends object>(
  collect: Collect,
  appFields: readonly string[] = [],
): Collect {
  return Object.assign(collect, { [APP_FIELDS]: appFields })
}

/** `undefined` if the function has no such mark. */
export const appFieldsOf = (collect: object): readonly string[] | undefined =>
  (collect as { [APP_FIELDS]?: readonly string[] })[APP_FIELDS]
