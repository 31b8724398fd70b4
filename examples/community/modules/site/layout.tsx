import { raw } from 'hono/html'
import type { Child } from 'hono/jsx'
import type { JSX } from 'hono/jsx/jsx-runtime'
import type { ErrorModel, View } from 'hono-lantern/mvc'
import { Avatar } from './components.tsx'

export type ViewEvent = Parameters<View>[1]

const STYLES = ['site', 'controls', 'pages', 'pictures']

export function layout(
  { title, content }: { title?: string; content: Child },
  event: ViewEvent,
): JSX.Element {
  const messages = event.flash.take()
  return (
    <>
      {raw('<!doctype html>')}
      <html lang="en">
        <head>
          <meta charset="utf-8" />
          <meta name="viewport" content="width=device-width, initial-scale=1" />
          <title>{title ? `${title} · Afterglow` : 'Afterglow'}</title>
          <link rel="icon" href="/assets/icon.svg" />
          {STYLES.map((name) => (
            <link rel="stylesheet" href={`/assets/${name}.css`} />
          ))}
          <script type="module" src="/assets/site.js" />
        </head>
        <body>
          <Masthead event={event} />
          <main>
            {messages.map(({ kind, text }) => (
              <p class="flash" data-kind={kind} role="status">
                {text}
              </p>
            ))}
            {content}
          </main>
          <footer>Afterglow is Lantern's demo. Its first members and pictures are made up.</footer>
        </body>
      </html>
    </>
  )
}

function Masthead({ event }: { event: ViewEvent }): JSX.Element {
  const { url, member, match, application } = event
  return (
    <header class="masthead">
      <a class="brand" href={url('home')}>
        <img src="/assets/icon.svg" alt="" width="28" height="28" />
        Afterglow
      </a>
      <nav aria-label="Site">
        {application.config.navigation?.map(({ label, route }) => (
          <a href={url(route)} aria-current={match?.route === route ? 'true' : undefined}>
            {label}
          </a>
        ))}
      </nav>
      {member ? (
        <form class="account" method="post" action={url('logout')}>
          <Avatar member={member} />
          <span class="name">{member.name}</span>
          <button type="submit" class="button quiet">
            Log out
          </button>
        </form>
      ) : (
        <div class="account">
          <a class="button quiet" href={url('login')}>
            Log in
          </a>
          <a class="button" href={url('register')}>
            Join
          </a>
        </div>
      )}
    </header>
  )
}

export const errorPage: View<ErrorModel> = ({ status, message, error, details }, { url }) => (
  <section class="failure">
    <p class="eyebrow">
      {status} · {error}
    </p>
    <h1>{message}</h1>
    {details && <pre>{details.split('\n')[0]}</pre>}
    <a class="button" href={url('tour')}>
      Back to the tour
    </a>
  </section>
)
