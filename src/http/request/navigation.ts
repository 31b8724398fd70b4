const FRAGMENT_HEADERS = [
  'hx-request',
  'turbo-frame',
  'x-turbo-request-id',
  'x-requested-with',
  'x-up-target',
  'x-pjax',
]

/** Whether a browser will show the response as a page of its own. */
export function isNavigation({
  req,
}: {
  req: { header(name: string): string | undefined }
}): boolean {
  const destination = req.header('sec-fetch-dest')
  // A service worker that passes a navigation on loses the destination, and in Firefox the mode too.
  // What is left there is a header that browsers send with navigations alone.
  if (destination === 'empty') {
    const mode = req.header('sec-fetch-mode')
    return (
      mode === 'navigate' || (mode === 'same-origin' && !!req.header('upgrade-insecure-requests'))
    )
  }
  if (destination) return destination === 'document'
  // Browsers send that header to secure origins only.
  const accept = req.header('accept')
  return (
    accept?.includes('text/html') === true && !FRAGMENT_HEADERS.some((name) => req.header(name))
  )
}
