const PLAIN = Symbol('plain entry')

/**
 * Marks a built-in `entry` function whose result is small, plain JSON, made only of the masked data.
 * That is stored as it is, where any other entry is snapshotted and masked.
 */
export function needsNoMasking<Draw extends object>(draw: Draw): Draw {
  return Object.assign(draw, { [PLAIN]: true })
}

export const isMaskedAlready = (draw: object): boolean => PLAIN in draw
