import { types } from 'node:util'
import type { Dialect } from '../data.ts'
import type { Placeholder } from './analysis.ts'

/** Writes a value as its driver would send it. It throws for one that the driver would refuse. */
export type Literal = (value: unknown, typed: boolean, placeholder?: Placeholder) => string

export type Doubt = (value: unknown, placeholder: Placeholder) => boolean

export function bytesOf(value: unknown): Buffer | undefined {
  if (types.isAnyArrayBuffer(value)) return Buffer.from(value)
  if (ArrayBuffer.isView(value))
    return Buffer.from(value.buffer, value.byteOffset, value.byteLength)
  return undefined
}

const quote = (text: string): string => `'${text.replaceAll("'", "''")}'`

/** The wall-clock time here, as `2026-01-31T12:00:00.000`. */
function localTime(date: Date): string {
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, -1)
}

export function localTimeWithOffset(date: Date): string {
  const minutes = date.getTimezoneOffset()
  const offset = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16)
  return `${localTime(date)}${minutes > 0 ? '-' : '+'}${offset}`
}

/**
 * PostgreSQL's drivers send a value as text and let the server find its type. A quoted literal
 * means just that, and a bare number does not: `WHERE zip = 10115` fails on a text column.
 */
export function postgresLiteral(writeDate: (date: Date) => string): Literal {
  const textOf = (value: unknown): string | null => {
    if (value == null) return null
    if (typeof value !== 'object') return String(value)
    if (types.isDate(value)) return writeDate(value)
    if (Array.isArray(value)) return `{${Array.from(value, itemOf).join(',')}}`
    const bytes = bytesOf(value)
    if (bytes) return `\\x${bytes.toString('hex')}`
    const { toPostgres } = value as { toPostgres?: unknown }
    if (typeof toPostgres === 'function') return textOf(toPostgres.call(value, textOf))
    return JSON.stringify(value)
  }
  const itemOf = (item: unknown): string => {
    const text = textOf(item)
    if (text === null) return 'NULL'
    const bare = Array.isArray(item) || typeof item === 'number'
    return bare ? text : `"${text.replace(/["\\]/g, '\\$&')}"`
  }
  return (value) => {
    const text = textOf(value)
    if (text === null) return 'NULL'
    // The E form reads the same whatever `standard_conforming_strings` says.
    const literal = text.includes('\\') ? `E${quote(text.replaceAll('\\', '\\\\'))}` : quote(text)
    return typeof value === 'object' && bytesOf(value) ? `${literal}::bytea` : literal
  }
}

/** For the drivers that send dates in UTC. pg sends local time. */
export const postgresUtcLiteral: Literal = postgresLiteral((date) => date.toISOString())

const MYSQL_ESCAPES: Record<string, string> = {
  '\\': '\\\\',
  '\0': '\\0',
  '\n': '\\n',
  '\r': '\\r',
}

const mysqlLiteral: Literal = (value, typed) => {
  if (value == null) return 'NULL'
  if (typeof value === 'string') {
    return quote(value.replace(/[\\\0\n\r]/g, (character) => MYSQL_ESCAPES[character] as string))
  }
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE'
  if (typeof value === 'bigint' || Number.isFinite(value)) return String(value)
  if (types.isDate(value)) return quote(localTime(value).replace('T', ' '))
  if (typeof value !== 'object') throw new TypeError('MySQL has no such value.')
  const bytes = bytesOf(value)
  return bytes ? `X'${bytes.toString('hex')}'` : mysqlLiteral(JSON.stringify(value), typed)
}

const sqliteLiteral: Literal = (value, typed) => {
  if (value === null || Number.isNaN(value)) return 'NULL'
  if (typeof value === 'string') {
    return value.includes('\0')
      ? `(${value.split('\0').map(quote).join('||char(0)||')})`
      : quote(value)
  }
  if (typeof value === 'bigint') return String(value)
  if (typeof value === 'boolean' || types.isDate(value)) return sqliteLiteral(Number(value), typed)
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) return value > 0 ? '9e999' : '-9e999'
    // The drivers bind every number as a real, so `? / 2` is no integer division.
    const isReal = typed || !Number.isSafeInteger(value)
    return isReal && /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value)
  }
  const bytes = bytesOf(value)
  if (!bytes) throw new TypeError('SQLite has no such value.')
  return `X'${bytes.toString('hex')}'`
}

export const LITERALS: Record<Dialect, Literal> = {
  postgres: postgresLiteral(localTimeWithOffset),
  mysql: mysqlLiteral,
  sqlite: sqliteLiteral,
}
