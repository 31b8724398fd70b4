import { readStored, writeStored } from '../client/storage.ts'

// These are credentials, so they are kept only as long as the tab.
const read = (): Record<string, unknown> => Object(readStored('replay-headers', 'sessionStorage'))

/** What the user last filled in for this header. */
export function rememberedHeader(name: string): string {
  const value = read()[name]
  return typeof value === 'string' ? value : ''
}

/** An empty value forgets it. */
export function rememberHeader(name: string, value: string): void {
  writeStored('replay-headers', { ...read(), [name]: value || undefined }, 'sessionStorage')
}
