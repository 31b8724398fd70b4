export interface DbCollectorOptions {
  /** Find the line that ran each statement, for about 20 µs each. Default `true`. */
  callSites?: boolean
  /** A statement that takes this long is flagged as slow. Default 100. */
  slowMs?: number
  /** This many statements of one shape from one place are flagged as an N+1. Default 5. */
  nPlusOne?: number
  /** This many statements with the same text and values are flagged as duplicates. Default 2. */
  duplicates?: number
}

export type DbSettings = Required<DbCollectorOptions>
export type Thresholds = Omit<DbSettings, 'callSites'>

const DEFAULTS: DbSettings = { callSites: true, slowMs: 100, nPlusOne: 5, duplicates: 2 }
const MINIMUM: Thresholds = { slowMs: 0, nPlusOne: 2, duplicates: 2 }

export function settingsFrom(options: DbCollectorOptions): DbSettings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined)
  for (const [name, value] of given) {
    if (!Object.hasOwn(DEFAULTS, name)) {
      const known = Object.keys(DEFAULTS).join(', ')
      throw new TypeError(`dbCollector has no option "${name}". Its options are ${known}.`)
    }
    const minimum = MINIMUM[name as keyof Thresholds]
    if (name === 'callSites') {
      if (typeof value === 'boolean') continue
      throw new TypeError('The "callSites" option of dbCollector must be true or false.')
    }
    if (typeof value === 'number' && value >= minimum) continue
    throw new TypeError(
      `The "${name}" option of dbCollector must be a number from ${minimum} up, or Infinity to turn the finding off.`,
    )
  }
  return { ...DEFAULTS, ...Object.fromEntries(given) }
}
