import type { AuthData } from '../../../collectors/auth/index.ts'
import {
  Button,
  Empty,
  Finding,
  html,
  Metrics,
  type PanelProps,
  plural,
  Section,
  Source,
  Tree,
  type View,
} from '../../kit/index.ts'

const SOURCES = new Map([
  ['better-auth', 'Better Auth'],
  ['jwt', 'JWT'],
])
const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const

function roughly(seconds: number): string {
  const [unit, size] = UNITS.find(([, size]) => seconds >= size * 2) ?? ['second', 1]
  return plural(Math.round(seconds / size), unit)
}

/** Counted from the request, so that an old profile still says what was true then. */
function expiry(expiresAt: string, startedAt: number) {
  const seconds = (Date.parse(expiresAt) - startedAt) / 1000
  const hint = new Date(expiresAt).toLocaleString('en-GB', {
    dateStyle: 'medium',
    timeStyle: 'short',
  })
  return seconds < 0
    ? { label: 'Had been expired for', value: roughly(-seconds), status: 'warn', hint }
    : { label: 'Valid for another', value: roughly(seconds), hint }
}

export default function AuthPanel({ data, profile, open }: PanelProps<AuthData>): View {
  if (data === null) {
    return html`<${Empty} icon="auth" title="This request loaded no user">
      A user shows here once the app has one from Better Auth, <code>hono/jwt</code> or <code>hono/jwk</code>, or in <code>c.var.user</code>. For anything else, give <code>authCollector</code> a <code>read</code> function.
    <//>`
  }
  // The app's own collector of this name stored it.
  if (typeof data?.via !== 'string') return html`<${Tree} value=${data} />`
  const { via, user, claims, expiresAt, signedOut, site } = data
  const name = profile.entries.find((entry) => entry.name === 'auth')?.details?.User
  const state = signedOut ? 'Signed out' : 'Signed in'
  const who = name && name !== 'signed in' ? `${state} as ${name}` : state
  const hasSession = Object(profile.collectors.session).library === 'Better Auth'
  return html`
    <${Finding} title=${html`${who}${site && html`, from <${Source} site=${site} />`}`}
      actions=${hasSession && html`<${Button} icon="session" onClick=${() => open({ panel: 'session' })}>Session<//>`} />
    <${Metrics} items=${[
      { label: 'Via', value: SOURCES.get(via) ?? via },
      signedOut && { label: 'Session', value: 'Ended' },
      expiresAt
        ? expiry(expiresAt, profile.startedAt)
        : via === 'jwt' && { label: 'Expires', value: 'Never', hint: 'The token has no exp' },
    ]} />
    <div class="columns">
      <${Section} title="User"><${Tree} value=${user} /><//>
      ${claims && html`<${Section} title="Claims"><${Tree} value=${claims} /><//>`}
    </div>`
}
