import { isUtf8 } from 'node:buffer'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import { bytesOf, type Doubt, localTimeWithOffset, postgresLiteral } from '../sql/literals.ts'

/** The sizes of a boolean, the integers and a uuid. */
const FIXED_SIZES = [1, 2, 4, 8, 16]

/** pg's own function from a value to its text, which knows `parseInputDatesAsUTC`. */
let prepareValue: ((value: Date) => string) | undefined

/** A client does not lead to that function, but hands it to its connection. */
export function hookValueMapper(patches: DriverPatches, connection: unknown): void {
  patches.hook(connection, 'bind', (_connection, [config]) => {
    if (typeof config?.valueMapper === 'function') prepareValue = config.valueMapper
    return undefined
  })
}

export const pgLiteral = postgresLiteral((date) => (prepareValue ?? localTimeWithOffset)(date))

/** pg sends bytes in binary, and the server reads them as whatever type belongs there. */
export const mayBeOtherThanBytea: Doubt = (value, { cast }) => {
  const bytes = bytesOf(value)
  if (!bytes || cast) return !!bytes && cast !== 'bytea'
  return FIXED_SIZES.includes(bytes.length) || (isUtf8(bytes) && !bytes.includes(0))
}
