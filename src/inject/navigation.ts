import type { Context } from 'hono'

const FRAGMENT_HEADERS = [
  'hx-request',
  'turbo-frame',
  'x-turbo-request-id',
  'x-requested-with',
  'x-up-target',
  'x-pjax',
]

/** Whether a browser will show the response as a page of its own. */
export function isNavigation({ req }: Context): boolean {
  const destination = req.header('sec-fetch-dest')
  // A service worker that passes a navigation on loses the destination, but not the mode.
  if (destination === 'empty') return req.header('sec-fetch-mode') === 'navigate'
  if (destination) return destination === 'document'
  // Browsers send that header to secure origins only.
  const accept = req.header('accept')
  return (
    accept?.includes('text/html') === true && !FRAGMENT_HEADERS.some((name) => req.header(name))
  )
}
