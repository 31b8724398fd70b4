import { randomBytes } from 'node:crypto'

const random = (bytes: number): string => randomBytes(bytes).toString('base64url')
const encoded = (value: object): string => Buffer.from(JSON.stringify(value)).toString('base64url')

const TOKEN = `${encoded({ alg: 'HS256', typ: 'JWT' })}.${encoded({ sub: '42', role: 'member' })}.${random(32)}`
/** So many that no cache of ours could hold them. */
const SESSIONS = Array.from({ length: 20_000 }, () => `${random(24)}.${random(32)}`)
let sent = 0

/** What a signed-in browser sends. A page is asked for as a page, so that it pays for the toolbar's tag. */
export function headersFor(path: string): Record<string, string> {
  const isPage = path === '/page'
  return {
    accept: isPage ? 'text/html,application/xhtml+xml,*/*;q=0.8' : 'application/json',
    'accept-language': 'en-GB,en;q=0.9',
    'user-agent':
      'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36',
    'sec-fetch-dest': isPage ? 'document' : 'empty',
    'sec-fetch-mode': isPage ? 'navigate' : 'cors',
    authorization: `Bearer ${TOKEN}`,
    cookie: `theme=dark; session=${SESSIONS[sent++ % SESSIONS.length]}`,
  }
}
