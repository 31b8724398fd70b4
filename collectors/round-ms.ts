/** To the microsecond, which is all that the clock gives. */
export const roundMs = (ms: number): number => Math.round(ms * 1000) / 1000
