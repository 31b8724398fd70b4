export interface Stop {
  title: string
  href: string
  /** The toolbar's panel to open. */
  panel: string
  look: string
}

const notFound = (title: string, href: string, kind: string, look: string): Stop => ({
  title,
  href,
  panel: 'Events',
  look: `${look} Find dispatch.error, with ${kind}.`,
})

export const STOPS = {
  'Slow pages': [
    {
      title: 'An N+1',
      href: '/tour/n-plus-one',
      panel: 'Database',
      look: 'The same query runs once for each of 25 pictures. The panel names the line.',
    },
    {
      title: 'The N+1, fixed',
      href: '/tour/n-plus-one-fixed',
      panel: 'Database',
      look: 'The same page from two queries. Compare it with the N+1.',
    },
    {
      title: 'A slow call',
      href: '/tour/slow',
      panel: 'Services',
      look: 'One service call takes nearly all the time. See it on the waterfall too.',
    },
  ],
  'Things that go wrong': [
    {
      title: 'An exception',
      href: '/tour/exception',
      panel: 'Errors',
      look: 'A service throws. Read the code around the line, and the error that caused it.',
    },
    {
      title: 'A form with errors',
      href: '/register',
      panel: 'Validation',
      look: 'Send it with mistakes. See each field as sent, with the passwords masked.',
    },
    notFound('404: no route', '/nowhere', 'router-no-match', 'Nothing has this address.'),
    notFound(
      '404: no controller',
      '/missing/guestbook',
      'controller-not-found',
      'The URL names none that exists.',
    ),
    notFound(
      '404: not a controller',
      '/shop',
      'controller-invalid',
      'The route leads to a plain object.',
    ),
    notFound(
      '404: no action',
      '/tour/encore',
      'controller-cannot-dispatch',
      'The controller lacks the method.',
    ),
  ],
  'More than one request': [
    {
      title: 'A redirect',
      href: '/tour/redirect',
      panel: 'Requests',
      look: 'You land here again. The request that sent you is listed with this page.',
    },
    {
      title: 'A stream',
      href: '/tour/stream',
      panel: 'Time',
      look: 'The page starts at once and ends later. Its late query is still counted.',
    },
    {
      title: 'A fetch',
      href: '/tour/fetch',
      panel: 'Requests',
      look: 'Each button calls the API from the page. Watch the requests arrive in the list.',
    },
    {
      title: 'An outgoing call',
      href: '/tour/http',
      panel: 'HTTP calls',
      look: "The server calls the demo's own REST API. See the call's status and time.",
    },
    {
      title: 'A queued job',
      href: '/tour/job',
      panel: 'Requests',
      look: 'The digest is made after the reply. The job gets a profile of its own.',
    },
    {
      title: 'Logs and dump()',
      href: '/tour/logs',
      panel: 'Logs',
      look: 'Two console lines and a dumped Map, each with the line that wrote it.',
    },
  ],
  'The rest of the request': [
    {
      title: 'Who is signed in',
      href: '/login',
      panel: 'User',
      look: 'Log in as Demo Fox. See the user, and the middleware that loaded them.',
    },
    {
      title: 'Outgoing bodies',
      href: '/tour/bodies',
      panel: 'HTTP calls',
      look: 'The server posts JSON to itself. Open the call for both bodies, or copy it as cURL.',
    },
    {
      title: 'A pretend model',
      href: '/tour/model',
      panel: 'AI',
      look: 'A script in the demo plays a model. See its tool call, streamed answer and tokens.',
    },
    {
      title: 'Mail',
      href: '/tour/mail',
      panel: 'Mail',
      look: 'nodemailer builds a message and sends it nowhere. See its HTML and its text.',
    },
    {
      title: 'A websocket chat',
      href: '/tour/chat',
      panel: 'Requests',
      look: 'Send a message. It gets a profile under its connection, with its query and replies.',
    },
  ],
} satisfies Record<string, Stop[]>

export function stopFor(action: string | undefined): Stop | undefined {
  return Object.values(STOPS)
    .flat()
    .find(({ href }) => href === `/tour/${action}`)
}
