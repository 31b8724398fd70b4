import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Masker } from '../../src/masking/masker.ts'
import { Redaction } from '../../src/masking/redaction.ts'
import { DEFAULT_LIMITS, snapshot } from '../../src/snapshot/snapshot.ts'

const redaction = new Redaction(['iban', /^x-acme/g])
const masker = new Masker(redaction)

test.each(
  'password passwordHash password_confirmation PGPASSWORD passwd pwd user[pass] token authToken accesstoken X-Api-Key APIKey apikey AWS_SECRET_ACCESS_KEY client_secret Authorization proxy-authorization _csrf X-XSRF-TOKEN sessionId iban IBAN customerIban x-acme-id x-acme-2'.split(
    ' ',
  ),
)('%s is a secret name', (name) => expect(masker.isSecret(name)).toBe(true))

test.each(
  'author key keyboard monkey tokenizer passenger compass name session inside caribana'.split(' '),
)('%s is not', (name) => expect(masker.isSecret(name)).toBe(false))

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
  ['{"secret":{"a":["}"]},"b":2}', '{"secret":{"a":["[masked]"]},"b":2}'],
  [
    '{"token":null,"otp":1234,"password":"cut of',
    '{"token":null,"otp":"[masked]","password":"[masked]"',
  ],
])('masks %s', (text, masked) => {
  expect(masker.text(text)).toBe(masked)
  expect(masker.text(masked)).toBe(masked)
})

test('cookies are masked by name or by their look', () => {
  const header = `theme=dark; session=a; token=b; id=${'x'.repeat(20)}`
  expect(snapshot({ cookie: header, 'set-cookie': ['sid=1; Path=/'] }, masker).value).toEqual({
    cookie: 'theme=dark; session=[masked]; token=[masked]; id=[masked]',
    'set-cookie': ['sid=[masked]; Path=/'],
  })
})

test('masked JSON is still JSON, and has lost only its secret', () => {
  const plain = fc
    .jsonValue()
    .filter((value) => masker.text(JSON.stringify({ value })) === JSON.stringify({ value }))
  fc.assert(
    fc.property(plain, fc.string(), plain, fc.nat(2), (before, secret, after, indent) => {
      const text = JSON.stringify({ before, password: `x${secret}1`, after }, null, indent)
      expect(JSON.parse(masker.text(text))).toEqual(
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
      const secrets = new Masker(redaction)
      secrets.addSecret(secret)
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
      const stored = snapshot(value, secrets, {
        ...DEFAULT_LIMITS,
        stringLength: 200,
      })
      expect(JSON.stringify(secrets.finish(stored))).not.toMatch(/canary|yranac/)
    }),
    { seed: 4, numRuns: 300 },
  )
})

test('a secret does not rename fields, or change a shared snapshot', () => {
  const secrets = new Masker(redaction)
  secrets.addSecret('operation')
  secrets.addSecret('short')
  secrets.addSecret('12345678')
  const shared = Object.freeze({ operation: 'operation', other: 'short', pin: 12345678 })
  expect(secrets.finish(snapshot(shared, secrets))).toEqual({
    operation: '[masked]',
    other: 'short',
    pin: '[masked]',
  })
})

test('long hostile text is masked without backtracking for ever', () => {
  for (const unit of [
    '"',
    '\\"',
    '://',
    '://a:',
    '?a',
    '"key":[',
    '@',
    ' password',
    'key=',
    'token: ',
    '"errors":{',
    'eyJ',
    'cookie:',
    'sk-',
  ]) {
    expect(masker.text(`=@":${unit.repeat(30_000)}`)).toMatch(/^=@"/)
  }
})
