import { trpc } from './client.ts'
import { addView, albumsView, artistsView } from './views.ts'

const VIEWS: Record<string, () => Promise<Node[]>> = { '/artists': artistsView, '/add': addView }
const POLL_MS = 3000

async function show(): Promise<void> {
  const path = location.pathname
  for (const link of document.querySelectorAll('a')) {
    link.ariaCurrent = link.pathname === path ? 'page' : null
  }
  const nodes = await (VIEWS[path] ?? albumsView)()
  if (path === location.pathname) document.querySelector('main')?.replaceChildren(...nodes)
}

for (const link of document.querySelectorAll('a')) {
  link.addEventListener('click', (event) => {
    event.preventDefault()
    history.pushState(null, '', link.href)
    show()
  })
}
addEventListener('popstate', show)
show()

// A poll, which the bar folds away.
setInterval(async () => {
  const status = await trpc.shop.status.query().catch(() => 'Closed')
  document.querySelector('#status')?.replaceChildren(status)
}, POLL_MS)
