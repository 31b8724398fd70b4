import { warnAboutOptions } from '../../src/authoring/internal.ts'
import { checkOptions } from '../../src/options/check.ts'
import { boolean, threshold } from '../../src/options/rules.ts'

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
const RULES = {
  callSites: boolean,
  slowMs: threshold(0),
  nPlusOne: threshold(2),
  duplicates: threshold(2),
}

export function settingsFrom(options: DbCollectorOptions): DbSettings {
  const given = Object.fromEntries(
    Object.entries(options).filter(([, value]) => value !== undefined),
  )
  checkOptions('dbCollector', given, RULES)
  // What is left is harmless: an unknown name with no value, or options that are no object.
  warnAboutOptions('dbCollector', options, RULES)
  return { ...DEFAULTS, ...given }
}
