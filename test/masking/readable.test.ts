import { expect, test } from 'vitest'
import {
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

const RANDOM = 'Zx7fQ2xLp9Zk4Vb8Tn3Wd6Hs1Jm5Ya0c'
const UUID = '550e8400-e29b-41d4-a716-446655440000'
const ENVIRONMENT = {
  NEXT_PUBLIC_STRIPE_PUBLISHABLE_KEY: `pk_test_${RANDOM}`,
  JWT_EXPIRES_IN: '7d',
  ACCESS_TOKEN_TTL: '900',
  BETTER_AUTH_URL: 'http://localhost:3000',
  SSH_AUTH_SOCK: '/run/agent.1',
  MAX_TOKENS: '4096',
  PASSWORD_MIN_LENGTH: '12',
  USE_AUTH: 'true',
  REDIS_URL: 'redis://localhost:6379',
}
const profileOf = tableApp({ ...ENVIRONMENT, POSTGRES_PASSWORD: 'postgres' })

// Each row is a title, a request, and what its profile's collectors must hold.
const field = (name, value) => [
  `the field ${name}: ${JSON.stringify(value)}`,
  handler((c) => {
    c.set('data', { [name]: value })
    return c.json({ [name]: value })
  }),
  {
    request: {
      variables: { data: { [name]: value } },
      response: { body: { text: JSON.stringify({ [name]: value }) } },
    },
  },
]
const sent = (name, value) => [
  `the header ${name}`,
  header(name, value),
  { request: { headers: { [name]: value } } },
]
const kept = (pair) => [
  `the cookie ${pair}`,
  cookie(pair),
  { request: { headers: { cookie: pair } } },
]
const address = (path) => [
  `the URL ${path}`,
  url(path),
  { request: { url: expect.stringContaining(path) } },
]
const line = (...words) => [
  `the line ${words.join(' ')}`,
  log(...words),
  { logs: { lines: [{ message: words.join(' ') }] } },
]
const statement = (text, params = []) => [
  text,
  sql(text, params),
  { db: { queries: [{ sql: text, params }] } },
]
const markup = (text) => [text, page(text), { request: { response: { body: { text } } } }]
const ran = (runnable) => ({ db: { queries: [{ runnable }] } })
const logIn = (password, run) => form(`email=a&password=${password}`, run)

const READABLE = [
  ...Object.entries({
    key: 'front-page',
    cacheKey: `user:${RANDOM}`,
    publicKey: RANDOM,
    sortKey: 'created_at',
    idempotencyKey: UUID,
    primaryKey: 'id',
    s3Key: `uploads/${UUID}.png`,
    keys: ['name', 'email'],
    keyword: 'tea',
    monkey: 'Bo',
    max_tokens: 42,
    maxOutputTokens: 4096,
    tokens: 1500,
    tokenCount: 1234,
    token_type: 'Bearer',
    tokenizer: 'cl100k_base',
    usage: { prompt_tokens: 1200, completion_tokens: 300 },
    nextPageToken: RANDOM,
    tokenId: UUID,
    token_endpoint: 'https://id.test/oauth/token',
    accessTokenExpiresAt: 1700000000000,
    passRate: 0.93,
    pass: true,
    passenger: 'Ada',
    bypass: 'cache',
    compass: 'north',
    boardingPass: 'Gate 12',
    seasonPass: 'Summer 2026',
    day_pass: 'adult',
    renderPass: 'shadows',
    forgotPassword: 'Forgot your password?',
    lostPassword: 'Mot de passe oublié ?',
    changePassword: 'Change your password',
    repeatPassword: 'Enter the password again',
    labels: { password: 'Password', newPassword: 'Nouveau mot de passe' },
    secretary: 'Bo',
    secretName: 'db-prod',
    passwordChangedAt: '2024-05-01',
    hasPassword: 'yes',
    passwordless: 'email',
    passwordPolicy: { minLength: 12 },
    password: null,
    secret: false,
    token: '2024-05-01T10:00:00.000Z',
    apiKeys: 3,
    apiKeyName: 'CI',
    jwtPayload: { sub: UUID, role: 'admin', exp: 1700000000 },
    credentials: 'include',
    author: 'Ada',
    auth: { userId: UUID, provider: 'github' },
    session: { id: 7, userId: UUID, cart: ['tea'] },
    signature: 'Kind regards, Ada',
    authorizationUrl: 'https://id.test/authorize',
    commit: 'a94a8fe5ccb19ba61c4c0873d391e987982fbbd3',
    errors: { password: ['Too short'] },
    fieldErrors: { password: 'Required', token: 'Doit contenir 6 chiffres' },
    newPassword: { _errors: ['String must contain at least 8 character(s)'] },
    confirmPassword: ['Passwords do not match'],
    issues: [{ path: ['password'], message: 'Too small: expected string' }],
  }).map(([name, value]) => field(name, value)),
  sent('access-control-request-headers', 'authorization, x-api-key'),
  sent('idempotency-key', UUID),
  sent('x-request-id', UUID),
  sent('traceparent', '00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01'),
  sent('x-ratelimit-remaining-tokens', '149984'),
  sent('www-authenticate', 'Bearer realm="shop", error="invalid_token"'),
  sent('access-control-allow-credentials', 'true'),
  ...[
    'tz=America%2FLos_Angeles',
    'locale=en-GB',
    '_ga=GA1.1.1234567890.1700000000',
    'author=ada',
    'is_authenticated=1',
    'better-auth.last_used_login_method=google',
    'authjs.callback-url=http%3A%2F%2Flocalhost%3A3000',
    'prefs=%7B%22theme%22%3A%22dark%22%2C%22size%22%3A2%7D',
  ].map(kept),
  ...[
    '/?key=theme',
    '/?max_tokens=100',
    '/?q=password+reset',
    '/?code=GB',
    '/settings/notifications',
    '/password/reset',
    `/api/sessions/${UUID}`,
    `/albums/${RANDOM}`,
    '/reset-password/check-your-inbox-now',
  ].map(address),
  line('Failed to verify token: expired'),
  line('Failed to verify token:', 'jwt malformed'),
  line('Invalid password: must have eight characters'),
  line('password: Too small: expected string to have >=8 characters'),
  line('Invalid token:', 'ERR_JWT_EXPIRED'),
  line('token: refreshed for ada'),
  line('Token refresh failed: 401'),
  line('Password reset requested for ada@shop.test'),
  line('The password is incorrect'),
  line('Missing Bearer token'),
  line('Basic authentication failed'),
  line("Unexpected token: '<'"),
  line('JsonWebTokenError: invalid signature'),
  line('cache miss, key: albums:page:2'),
  line(`get cart:${UUID}`),
  line(`get preset:${UUID}`),
  line(`get sessions:user:${UUID}`),
  line('key:', 'albums'),
  line('tokens:', 1234),
  line('password:', 'missing'),
  line('git clone ssh://git@code.test/shop'),
  line('connected to postgres as shop'),
  line('at verify (/app/src/token.ts:12:3)'),
  statement('select id, password_hash from users where email = $1', ['ada@shop.test']),
  statement('select value from settings where key = $1', ['theme']),
  statement('update users set password_changed_at = $1, token_count = $2', ['2024-05-01', 1500]),
  statement('select 1 from sessions s join keys k on s.token=k.token where k.id = $1', [UUID]),
  statement('insert into sessions (id, user_id) values ($1, $2)', [4711, UUID]),
  statement('select 1 from chat_sessions where id = $1', [UUID]),
  statement('delete from sessions where uid in (select id from users where id = $1)', [UUID]),
  statement(
    'insert into u (id) values ($1) on conflict (id) do update set password = excluded.password',
    [7],
  ),
  statement('select 1 from s where token is not null and user_id = $1 limit $2', [4711, 500]),
  statement("select 1 from account where provider = 'credential' and kind = 'password'"),
  statement('create table users (password text not null, api_key text unique)'),
  markup('<p hx-vals="{&quot;page&quot;:&quot;2&quot;}">Ol&#39; Red said &quot;hi&#34;</p>'),
  markup('<p x-data="{ password: &#39;&#39;, open: false }"><textarea name="note">Hi</textarea>'),
  markup(
    '<label for="password">Password: <input id="password" name="password" type="password"></label>',
  ),
  markup(
    '<script>const token = await read(); send({ password: form.password, token: token() })</script>',
  ),
  markup('<li key="first" data-sort-key="name">Forgot your password?</li>'),
  ...Object.entries(ENVIRONMENT).map(([name, value]) => [
    `the variable ${name}`,
    url('/'),
    { config: { environment: { [name]: value } } },
  ]),
  [
    'a sort key in SQL',
    url('/?sortKey=created_at', query('select 1 from t order by created_at')),
    ran('select 1 from t order by created_at'),
  ],
  [
    "a cookie's time zone in SQL",
    cookie(
      'tz=America%2FLos_Angeles',
      query('select now() at time zone $1', ['America/Los_Angeles']),
    ),
    ran("select now() at time zone 'America/Los_Angeles'"),
  ],
  [
    'the values beside a secret column',
    sql('insert into u (email, password, age) values ($1, $2, $3)', ['a@b.test', 'x', 120]),
    ran("insert into u (email, password, age) values ('a@b.test', '[masked]', '120')"),
  ],
  [
    'the field, with the password "password"',
    logIn('password'),
    { request: { body: { text: 'email=a&password=[masked]' } } },
  ],
  [
    'columns, with the password "password"',
    logIn('password', query('select password, password_hash from u where f($1)', ['password'])),
    ran("select password, password_hash from u where f('[masked]')"),
  ],
  [
    'an error, with the password "password"',
    logIn('password', thrown(new Error('Wrong password')).run),
    { errors: { errors: [{ message: 'Wrong password' }] } },
  ],
  [
    'a route, with the password "password"',
    { ...logIn('password'), path: '/password/reset' },
    { request: { route: '/password/reset', url: expect.stringMatching(/\/password\/reset$/) } },
  ],
  [
    'a table, with its name as the password',
    logIn('customers', query('select 1 from customers')),
    ran('select 1 from customers'),
  ],
  [
    'an error after a secret name',
    log('Failed to verify token:', new TypeError('No key')),
    { logs: { lines: [{ values: [{ $type: 'Error', message: 'No key' }] }] } },
  ],
  [
    'an error under a secret name',
    variable('token', new Error('Expired')),
    { request: { variables: { token: { message: 'Expired' } } } },
  ],
  [
    'a date under a secret name',
    variable('token', new Date(0)),
    { request: { variables: { token: { $type: 'Date' } } } },
  ],
  [
    'the fields of a secret object',
    variable('token', { value: 'abc', type: 'refresh', expiresIn: 3600 }),
    { request: { variables: { token: { value: '[masked]', type: 'refresh', expiresIn: 3600 } } } },
  ],
  [
    'the same, as JSON',
    reply({ token: { value: 'abc', expiresIn: 3600 } }),
    {
      request: { response: { body: { text: '{"token":{"value":"[masked]","expiresIn":3600}}' } } },
    },
  ],
  [
    'the rest of a query',
    json({ query: '{ a(token: "x", first: 500) }' }),
    {
      request: {
        body: { text: JSON.stringify({ query: '{ a(token: "[masked]", first: 500) }' }) },
      },
    },
  ],
  [
    'a source line',
    handler((c) => {
      const token = c.req.header('authorization')
      throw new Error(`${token}`)
    }),
    {
      errors: {
        errors: [
          {
            frames: expect.arrayContaining([
              expect.objectContaining({
                source: expect.objectContaining({
                  code: expect.stringMatching(/token = c.req.header\('authorization'\)/),
                }),
              }),
            ]),
          },
        ],
      },
    },
  ],
]

test.each(READABLE)('readable: %s', async (_, request, expected) => {
  expect((await profileOf(request)).collectors).toMatchObject(expected)
})

test("one request's ordinary word is not masked in another", async () => {
  await profileOf(url('/reset/dashboard'))
  await profileOf(logIn('dashboard'))
  const profile = await profileOf(url('/dashboard', () => console.log('dashboard')))
  expect(profile).toMatchObject({
    url: '/dashboard',
    collectors: { logs: { lines: [{ message: 'dashboard' }] } },
  })
})
