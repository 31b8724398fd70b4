import { MASK } from '../../masking/mask.ts'
import { decodeComponent } from '../../masking/text/decode.ts'

export function isRedisUrl(value: unknown): boolean {
  if (typeof value !== 'string' || !/^rediss?:\/\//.test(value) || !URL.canParse(value))
    return false
  // An unescaped "/", "?" or "#" in a password would turn its start into the host or port.
  const { hostname, pathname, search, hash } = new URL(value)
  return hostname !== '' && /^(\/\d*)?$/.test(pathname) && !`${search}${hash}`.includes('@')
}

export function describeServer(url: string): string {
  return `Redis at ${new URL(url).host}`
}

export function databaseOf(url: string): number {
  const { pathname, searchParams } = new URL(url)
  return Number(pathname.slice(1) || searchParams.get('db'))
}

/** Redis quotes the arguments of a command that it does not know, even those of AUTH. */
export function withoutPassword(message: string, url: string): string {
  const { password, searchParams } = new URL(url)
  const decoded = decodeComponent(password.replaceAll('+', '%2B'))
  return [password, decoded, searchParams.get('password')].reduce<string>(
    (text, secret) => (secret ? text.replaceAll(secret, MASK) : text),
    message.replace(/, with args beginning with.*/s, ''),
  )
}
