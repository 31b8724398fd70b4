import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Redaction } from '../../src/masking/redaction.ts'
import { Secrets } from '../../src/masking/secrets.ts'
import { DEFAULT_LIMITS, snapshot } from '../../src/snapshot/snapshot.ts'

const redaction = new Redaction(['iban', /^x-acme/g])

test.each(
  'password passwordHash password_confirmation PGPASSWORD passwd pwd user[pass] token authToken accesstoken X-Api-Key APIKey apikey key AWS_SECRET_ACCESS_KEY client_secret Authorization proxy-authorization _csrf X-XSRF-TOKEN sessionId iban IBAN customerIban x-acme-id x-acme-2'.split(
    ' ',
  ),
)('%s is a secret name', (name) => expect(redaction.isSecret(name)).toBe(true))

test.each(
  'author keyboard monkey tokenizer passenger compass name session inside caribana'.split(' '),
)('%s is not', (name) => expect(redaction.isSecret(name)).toBe(false))

test.each([
  ['postgres://ada:p%40ss@db:5432/shop', 'postgres://ada:[masked]@db:5432/shop'],
  ['redis://:p@ss@cache', 'redis://:[masked]@cache'],
  ['mysql://ada:a/b#c@db', 'mysql://ada:[masked]@db'],
  ['https://ghp_123@host/repo', 'https://[masked]@host/repo'],
  ['http://host:3000/@ada', 'http://host:3000/@ada'],
  ['http://host:3000?to=ada@shop.test', 'http://host:3000?to=ada@shop.test'],
  ['/a?x=1&token=abc&y=2#z', '/a?x=1&token=[masked]&y=2#z'],
  ['/a?%74oken=abc&bad=%E0%A4%A', '/a?%74oken=[masked]&bad=%E0%A4%A'],
  ["fetch('/a?api_key=abc')", "fetch('/a?api_key=[masked]')"],
  ['login(password: "a b", name: "c")', 'login(password: "[masked]", name: "c")'],
  ['{"a":"{\\"token\\":\\"x\\"}"}', '{"a":"{\\"token\\":\\"[masked]\\"}"}'],
  ['{"a":"Your token: ","b":1}', '{"a":"Your token: ","b":1}'],
  [`{"password":abc,"token":'d e'}`, '{"password":"[masked]","token":"[masked]"}'],
  ['host=db password=abc user=ada', 'host=db password=[masked] user=ada'],
  [
    'UPDATE t SET password=$1, key=? WHERE token=:t',
    'UPDATE t SET password=$1, key=? WHERE token=:t',
  ],
  ['{"a":1,"password": "x\\"y","b":2}', '{"a":1,"password": "[masked]","b":2}'],
  ['{"secret":{"a":["}"]},"b":2}', '{"secret":"[masked]","b":2}'],
  [
    '{"token":null,"otp":1234,"password":"cut of',
    '{"token":null,"otp":"[masked]","password":"[masked]"',
  ],
])('masks %s', (text, masked) => {
  expect(redaction.maskText(text)).toBe(masked)
  expect(redaction.maskText(masked)).toBe(masked)
})

test('cookies are masked by name or by length', () => {
  const header = `theme=dark; session=a; token=b; id=${'x'.repeat(20)}`
  expect(snapshot({ cookie: header, 'set-cookie': ['sid=1; Path=/'] }, redaction).value).toEqual({
    cookie: 'theme=dark; session=[masked]; token=[masked]; id=[masked]',
    'set-cookie': ['sid=[masked]; Path=/'],
  })
})

test('masked JSON is still JSON, and has lost only its secret', () => {
  const plain = fc
    .jsonValue()
    .filter((value) => redaction.maskText(JSON.stringify({ value })) === JSON.stringify({ value }))
  fc.assert(
    fc.property(plain, fc.json(), plain, fc.nat(2), (before, secret, after, indent) => {
      const text = JSON.stringify({ before, password: [JSON.parse(secret)], after }, null, indent)
      expect(JSON.parse(redaction.maskText(text))).toEqual(
        JSON.parse(JSON.stringify({ before, password: '[masked]', after })),
      )
    }),
    { seed: 3 },
  )
})

test('a known secret is masked in each of its spellings, and where a limit cuts it', () => {
  const secretText = fc.string({ minLength: 1 }).map((text) => `canary${text}7yranac`)
  fc.assert(
    fc.property(secretText, (secret) => {
      const secrets = new Secrets()
      secrets.add(secret)
      const value = {
        plain: secret,
        [secret]: 1,
        url: encodeURIComponent(secret),
        form: new URLSearchParams({ q: secret }).toString(),
        json: JSON.stringify([secret]),
        sql: `'${secret.replaceAll("'", "''")}'`,
        bytes: Buffer.from(secret),
        cut: `${'.'.repeat(193)}${secret}`,
      }
      const stored = snapshot(value, new Redaction(), {
        ...DEFAULT_LIMITS,
        stringLength: 200,
      }).value
      expect(JSON.stringify(secrets.mask(stored))).not.toMatch(/canary|yranac/)
    }),
    { seed: 4, numRuns: 300 },
  )
})

test('a secret does not rename fields, or change a shared snapshot', () => {
  const secrets = new Secrets()
  secrets.add('operation')
  secrets.add('short')
  secrets.add('12345678')
  const shared = Object.freeze({ operation: 'operation', other: 'short', pin: 12345678 })
  expect(secrets.mask(shared)).toEqual({ operation: '[masked]', other: 'short', pin: '[masked]' })
})

test('long hostile text is masked without backtracking for ever', () => {
  for (const unit of ['"', '\\"', '://', '://a:', '?a', '"key":[', '@', ' password']) {
    expect(redaction.maskText(`=@":${unit.repeat(30_000)}`)).toMatch(/^=@"/)
  }
})
