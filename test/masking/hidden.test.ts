import { setCookie } from 'hono/cookie'
import { expect, test } from 'vitest'
import {
  body,
  cookie,
  form,
  handler,
  header,
  json,
  log,
  page,
  query,
  reply,
  sql,
  tableApp,
  thrown,
  url,
  variable,
} from './places.ts'

// Every secret here is made up, and has CNRY in it or is named in its row.
const KEY = 'CNRY7fQ2xLp9Zk4Vb8Tn3Wd6Hs1Jm5Ya'
const SHORT = 'CNRY7'
const HEX = 'c0ffee5d41402abc4b2a76b9719d9110'
const UUID = 'c0ffee00-e29b-41d4-a716-446655440000'
const JWT = `eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.${KEY}`
const BCRYPT = `$2b$10$${KEY}abcdefghijklmnopqrstu`
const SIGNED = encodeURIComponent(`${KEY}.q1w2e3r4t5y6u7i8o9p0a1s2d3f4g5h6j7k8l9z0x+/=`)
const PEM = `-----BEGIN PRIVATE KEY-----\nMIIE\n${KEY}\n-----END PRIVATE KEY-----`
const prefixed = (prefix) => log(`Using ${prefix}${KEY}0000 now`)
const upload = (content) =>
  body(
    'multipart/form-data; boundary=b',
    `--b\r\nContent-Disposition: form-data; name="f"; filename="a.sql"\r\n\r\n${content}\r\n--b--\r\n`,
  )

/** These are in the environment, and so in every profile, under names that differ from row to row. */
const ENVIRONMENT = {
  STRIPE_SECRET_KEY: 'ENVV-stripe-0123456789',
  DBPASS: 'ENVV1',
  PGPASSWORD: 'ENVV2',
  MYSQL_PWD: 'ENVV3',
  MAILGUN_KEY: 'ENVV4',
  SECRET_KEY_BASE: 'ENVV5',
  BETTER_AUTH_SECRET: 'ENVVmysupersecretvalue',
  DATABASE_URL: 'postgres://shop:ENVV-db-p%40ss@db/shop',
  SENTRY_DSN: 'https://ENVV6@errors.test/1',
  EXTRA_ARGS: 'A_SECRET=ENVV7 DB_PASSWORD=ENVV8',
  OTEL_EXPORTER_OTLP_HEADERS: 'team=a,Authorization=Bearer ENVV9',
  SQL_SERVER: 'Server=db;User Id=sa;Password=ENVV10;Encrypt=true',
}
const profileOf = tableApp(ENVIRONMENT, { config: { mail: { apiKey: 'ENVV-config-0123456789' } } })

const HIDDEN = [
  ['a bearer token', header('authorization', `Bearer ${SHORT}`)],
  ['a bearer token, in SQL', header('authorization', `Bearer ${KEY}`, query('select $1', [KEY]))],
  [
    'a basic password, logged',
    header('authorization', `Basic ${btoa('ada:CNRY-pass')}`, () => console.log('CNRY-pass')),
  ],
  ...[
    'x-api-key',
    'apikey',
    'x-auth-token',
    'x-csrf-token',
    'x-xsrf-token',
    'x-amz-security-token',
    'x-goog-api-key',
    'private-token',
    'x-hasura-admin-secret',
    'cf-access-client-secret',
    'ocp-apim-subscription-key',
    'x-telegram-bot-api-secret-token',
  ].map((name) => [`the header ${name}`, header(name, SHORT)]),
  ["Stripe's signature", header('stripe-signature', `t=1700000000,v1=${HEX}${HEX}`), HEX],
  ["GitHub's signature", header('x-hub-signature-256', `sha256=${HEX}`), HEX],
  ['a JWT in a header of any name', header('x-user-info', JWT)],
  ['a token in a referrer', header('referer', `http://localhost/a?token=${SHORT}`)],
  ...[
    'session',
    'sid',
    'connect.sid',
    'PHPSESSID',
    'JSESSIONID',
    '__Secure-next-auth.session-token',
    'sb-abc-auth-token.0',
    'remember_me',
    '__session',
    'auth_session',
  ].map((name) => [`the cookie ${name}`, cookie(`theme=dark; ${name}=${SHORT}`)]),
  ['a generated cookie of any name', cookie(`shop=${KEY}`)],
  ['a token in a JSON cookie', cookie(`state=${encodeURIComponent(`{"token":"${SHORT}"}`)}`)],
  [
    "Better Auth's token, in SQL",
    cookie(`better-auth.session_token=${SIGNED}`, query('select f($1)', [KEY])),
  ],
  [
    "express-session's id, logged",
    cookie(`connect.sid=s%3A${SIGNED}`, () => console.log(`get sess:${KEY}`)),
  ],
  [
    'a new cookie, in SQL',
    handler((c) => {
      setCookie(c, 'session', KEY)
      query('select f($1)', [KEY])()
    }),
  ],
  ['a token in the query', url(`/?access_token=${SHORT}`)],
  ['a generated key in the query', url(`/?key=${KEY}`)],
  ['a UUID as a key', url(`/?key=${UUID}`), UUID],
  ['a signed URL', url(`/?X-Amz-Signature=${HEX}`), HEX],
  ["OAuth's code", url(`/?code=${KEY}&state=1`)],
  ['a token in the path', url(`/reset/${KEY}`)],
  ['a token in a redirect', handler((c) => c.redirect(`/in#access_token=${SHORT}&a=1`))],
  ...[
    'password',
    'newPassword',
    'password_confirmation',
    'password2',
    'passwordHash',
    'passphrase',
    'client_secret',
    'refresh_token',
    'idToken',
    'privateKey',
    'secretAccessKey',
    'code_verifier',
    'otp',
  ].map((name) => [`the JSON field ${name}`, json({ user: { [name]: SHORT } })]),
  ['a one-time code as a number', json({ otp: 918273 }), '918273'],
  ['a passphrase that is a sentence', json({ password: 'this is not CNRY' })],
  ['a list of recovery codes', reply({ recoveryCodes: [SHORT, `${SHORT}2`] })],
  ['the fields of credentials', reply({ credentials: { phrase: SHORT } })],
  ['a form field', form(`user%5Bpassword%5D=${SHORT}&a=1`)],
  ["JSON under a form's type", form(`{"password":"${SHORT}"}`)],
  ['a GraphQL argument', json({ query: `mutation { login(password: "${SHORT}") }` })],
  ['an XML element', body('text/xml', `<a><wsse:Password Type="t">${SHORT}</wsse:Password></a>`)],
  ['XML CDATA', body('text/xml', `<password><![CDATA[${SHORT}]]></password>`)],
  ['a file with a line that starts with dashes', upload(`a\r\n-- note\r\n\r\n${SHORT}`)],
  ['a file with a line that starts like the boundary', upload(`a\r\n--by me\r\n\r\n${SHORT}`)],
  [
    'a password that is a word, logged',
    json({ password: 'sunshine' }, () => console.log('tried sunshine twice')),
    'sunshine',
  ],
  [
    'a password that is a word, in SQL',
    json(
      { password: 'sunshine' },
      query("select 1 from t where a = 'sunshine' or b = $1", ['sunshine']),
    ),
    'sunshine',
  ],
  ['a hidden input', page(`<input type="hidden" name="_csrf" value="${SHORT}">`)],
  [
    'JSON in an attribute',
    page(`<p hx-headers="{&quot;X-CSRF-Token&quot;:&quot;${SHORT}&quot;}">`),
  ],
  [
    'escaped JSON in a page',
    page(`<pre>{&#34;user&#34;:{&#34;password&#34;:&#34;${SHORT}&#34;}}</pre>`),
  ],
  ['code in an attribute', page(`<p x-data="{ open: false, apiKey: &#39;${SHORT}&#39; }">`)],
  [
    'an input with > in an attribute',
    page(`<input x-show="n > 1" name="password" value="${SHORT}">`),
  ],
  ['an input after a stray quote', page(`<input name=it's><input name=password value=${SHORT}>`)],
  ['a textarea', page(`<textarea name="apiKey">${SHORT}</textarea>`)],
  [
    'a header that a script sets',
    page(`<script>e.detail.headers['X-CSRF-Token'] = '${SHORT}'</script>`),
  ],
  ['a meta tag', page(`<meta name="csrf-token" content="${SHORT}">`)],
  ['a token in a script', page(`<script>start({ apiKey: '${SHORT}' })</script>`)],
  [
    "the reply's token, in its INSERT",
    handler((c) => {
      query('insert into t (a) values ($1)', [KEY])()
      return c.json({ refreshToken: KEY })
    }),
  ],
  [
    "a variable's token, logged before",
    handler((c) => {
      console.log(`got ${KEY}`)
      c.set('account', { accessToken: KEY })
    }),
  ],
  [
    'an INSERT',
    sql('insert into users (email, password_hash) values ($1, $2)', ['a@b.test', SHORT]),
  ],
  [
    "Drizzle's INSERT of two rows",
    sql(
      'insert into "account" ("id", "password", "at") values (default, $1, now()), (default, $2, now()) returning "id"',
      [SHORT, `${SHORT}2`],
    ),
  ],
  [
    "Prisma's SELECT",
    sql(
      'SELECT "public"."Session"."id" FROM "public"."Session" WHERE ("public"."Session"."sessionToken" = $1 AND 1=1) LIMIT $2',
      [SHORT, 1],
    ),
  ],
  [
    'an UPDATE',
    sql('update `users` set `name` = ?, `api_key` = ? where `id` = ?', ['a', SHORT, 1], 'mysql'),
  ],
  [
    'an upsert',
    sql(
      'insert into t (id) values (?) on conflict (id) do update set secret = ?',
      [1, SHORT],
      'sqlite',
    ),
  ],
  ['an IN list', sql('delete from s where token in ($1, $2)', [SHORT, `${SHORT}2`])],
  ['ANY of an array', sql('delete from s where token = any($1)', [[SHORT]])],
  ['a value before its column', sql('select 1 from s where $1 = s.token', [SHORT])],
  ['a value inside a function', sql("update u set password = crypt($1, gen_salt('bf'))", [SHORT])],
  ['a named parameter', sql('update u set password = :p', { p: SHORT }, 'sqlite')],
  ["MySQL's SET ?", sql('insert into u set ?', [{ password: SHORT }], 'mysql')],
  ["MySQL's VALUES ?", sql('insert into u (a, password) values ?', [[[1, SHORT]]], 'mysql')],
  ['INSERT … SELECT', sql('insert into u (a, password) select $1, $2', [1, SHORT])],
  ['a literal in an INSERT', sql(`insert into u (a, password) values (1, '${SHORT}')`)],
  ['a literal in a WHERE', sql(`select 1 from u where "password" = '${SHORT}'`)],
  ['a new role', sql(`create role shop password '${SHORT}'`)],
  [
    'bytes in a secret column',
    sql('update u set secret = $1', [Buffer.from(SHORT)]),
    `${SHORT}|434e525937`,
  ],
  ['a hash in any column', sql('insert into u values ($1)', [BCRYPT])],
  [
    "a bound secret, in Drizzle's error",
    handler(() => {
      query('update u set token = $1', [KEY])()
      throw new Error(`Failed query\nparams: ${KEY}`)
    }),
  ],
  ...[
    'sess:',
    'sessions/',
    'refresh:',
    'reset:',
    'magic-link:',
    'shop:userSessions:',
    'refresh_tokens/42/',
    'verify-email:',
    'http://localhost/reset-password/',
  ].map((prefix) => [`a UUID after ${prefix}`, log(`put ${prefix}${UUID}`), UUID]),
  ...[
    'http://localhost/reset-password/',
    'https://shop.test/auth/magic-link/',
    '/accounts/reset/MQ/',
    '/invite/',
    '/api/sessions/',
    `refresh:${UUID}:`,
  ].map((prefix) => [`a token after ${prefix}`, log(`Sent ${prefix}${HEX}${HEX}.`), HEX]),
  ...[
    'insert into sessions(id, uid) values ($1, 1)',
    'insert into "public"."Session" ("uid", "id") values (1, $1)',
    'select 1 from users u join user_sessions as s on s.uid = u.id where s.id = $1',
    'delete from sessions where uid in (select id from users) and id = $1',
    'update password_resets set used = true where code = $1',
  ].map((text) => [text, sql(text, [KEY])]),
  ['a UUID as the id of a session', sql(`delete from session where id = '${UUID}'`), UUID],
  ...['pass', 'dbPass', 'wifiPass', 'newPassword', 'resetPassword'].flatMap((name) =>
    [SHORT, 'Correct horse CNRY staple', 'My password is CNRY'].map((value) => [
      `${name}: ${value}`,
      json({ [name]: value }),
    ]),
  ),
  ['a generated boarding pass', reply({ boardingPass: KEY })],
  ['the token of a forgotten password', reply({ forgotPasswordToken: SHORT })],
  ['a password among labels', reply({ labels: { password: SHORT } })],
  ['a logged header', log(`Authorization: Bearer ${SHORT}`)],
  ['a logged cookie header', log(`Cookie: a=1; sid=${SHORT}`)],
  ['a logged bearer token', log('sending Bearer CNRY123 upstream')],
  ['logged basic credentials', log(`sending Basic ${btoa('ada:pw')}`), btoa('ada:pw')],
  ['logfmt', log(`user=ada password=${SHORT} ok=1`)],
  ['a sentence', log(`Signing in with password: ${SHORT}`)],
  ['a sentence with a plain word', log('password: CNRYword')],
  ['a sentence about a failure', log(`Invalid token: ${SHORT}`)],
  ['a sentence with no colon', log(`Issued token ${KEY} to ada`)],
  ['a sentence with "is"', log('The password is CNRY123')],
  ['an argument after its name', log('API key:', SHORT)],
  ['an argument after a failure', log('Wrong password:', SHORT)],
  ['an object after its name', log('token:', { value: SHORT })],
  ['a placeholder', log('secret=%s', SHORT)],
  ['inspected text', log(`{ user: 'ada', password: '${SHORT}' }`)],
  ['a command line', log(`mysqldump --password ${SHORT} shop`)],
  ['a connection URL', log(`redis://:${SHORT}@cache:6379`)],
  ['a JWT', log(`got ${JWT}`)],
  ['a PEM key', log(`key: ${PEM}`)],
  ["Slack's webhook", log(`POST https://hooks.slack.com/services/T0/B0/${KEY}`)],
  ["Telegram's bot URL", log(`POST https://api.telegram.org/bot123:${KEY}/sendMessage`)],
  ...['sk_live_', 'whsec_', 'ghp_', 'sk-proj-', 'xoxb-', 'AIza'].map((prefix) => [
    `a key that starts ${prefix}`,
    prefixed(prefix),
  ]),
  [
    "axios's error",
    thrown(
      Object.assign(new Error('401'), {
        config: { headers: { Authorization: `Bearer ${SHORT}` } },
      }),
    ),
  ],
  ["node:http's auth option", variable('options', { auth: `ada:${SHORT}` })],
  ['a Map', variable('map', new Map([['token', SHORT]]))],
  ['a Headers', variable('sent', new Headers({ 'x-api-key': SHORT }))],
  [
    'a class instance',
    variable(
      'user',
      new (class User {
        passwordHash = SHORT
      })(),
    ),
  ],
  ['a list of header values', variable('sent', { authorization: [`Bearer ${SHORT}`] })],
  ...Object.keys(ENVIRONMENT).map((name) => [
    `the variable ${name}`,
    handler(() => {}),
    ENVIRONMENT[name].match(/ENVV[\w-]*/g).join('|'),
  ]),
  ["the environment's key, logged", log(`using ${ENVIRONMENT.STRIPE_SECRET_KEY}`), 'ENVV'],
  [
    "the environment's key, in an error",
    thrown(new Error(`Refused ${ENVIRONMENT.STRIPE_SECRET_KEY}`)),
    'ENVV-\\w',
  ],
  ["the environment's key, in a URL", url(`/hook/${ENVIRONMENT.STRIPE_SECRET_KEY}`), 'ENVV'],
  [
    "the environment's key, in an outgoing URL",
    handler(async (c) => {
      await (
        await fetch(new URL(`/_lantern/none?k=${ENVIRONMENT.STRIPE_SECRET_KEY}`, c.req.url))
      ).text()
    }),
    'ENVV',
  ],
  ["the environment's phrase, logged", log(ENVIRONMENT.BETTER_AUTH_SECRET), 'ENVV'],
  ["the database's password, decoded", log('ENVV-db-p@ss'), 'ENVV'],
  ["the config's key, in SQL", sql('select f($1)', ['ENVV-config-0123456789']), 'ENVV'],
]

test.each(HIDDEN.map(([title, request, secret = 'CNRY']) => [title, request, secret]))(
  'hidden: %s',
  async (_, request, secret) => {
    const profile = await profileOf(request)
    expect(profile.errors).toEqual([])
    expect(JSON.stringify(profile)).not.toMatch(new RegExp(secret))
  },
)
