import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'

// 32 MiB and three passes. The cost is stored with each hash, so it can be raised later.
const COST = { N: 2 ** 15, r: 8, p: 3 }

function derive(password: string, salt: string, cost: typeof COST): Promise<Buffer> {
  const options = { ...cost, maxmem: 256 * cost.N * cost.r }
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, options, (error, hash) =>
      error ? reject(error) : resolve(hash),
    )
  })
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url')
  const hash = await derive(password, salt, COST)
  return ['scrypt', COST.N, COST.r, COST.p, salt, hash.toString('base64url')].join('$')
}

/** With no hash it takes as long to say no, so the time does not tell who has an account. */
export async function verifyPassword(password: string, stored?: string): Promise<boolean> {
  if (!stored) return hashPassword(password).then(() => false)
  const [, N, r, p, salt = '', hash = ''] = stored.split('$')
  const actual = await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) })
  return timingSafeEqual(actual, Buffer.from(hash, 'base64url'))
}
