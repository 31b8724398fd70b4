// Each view makes a mistake or two for the toolbar to find.
import { trpc } from './client.ts'

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
) {
  const node = document.createElement(tag)
  node.append(...children)
  return node
}

const heading = (title: string, hint: string): Node[] => [element('h1', title), element('p', hint)]

const card = (title: string, note: string): Node =>
  element('li', element('b', title), element('small', note))

export async function albumsView(): Promise<Node[]> {
  const albums = await trpc.album.list.query()
  return [
    ...heading('Albums', 'One call, with an N+1 inside it. Click the query count in the bar.'),
    element('ul', ...albums.map(({ title, artist, year }) => card(title, `${artist}, ${year}`))),
  ]
}

export async function artistsView(): Promise<Node[]> {
  // Asked for twice, as by two components that share no cache.
  const [artists, { length }] = await Promise.all([
    trpc.artist.list.query(),
    trpc.artist.list.query(),
  ])
  const cards = artists.map(async ({ id, name }) =>
    card(name, `Albums: ${await trpc.album.count.query({ artistId: id })}`),
  )
  return [
    ...heading(
      `${length} artists`,
      'This view asks for the list twice, and then once for each row.',
    ),
    element('ul', ...(await Promise.all(cards))),
  ]
}

export async function addView(): Promise<Node[]> {
  const title = Object.assign(element('input'), { value: 'Foghorn' })
  const outcome = element('output')
  const form = element('form', element('label', 'Title', title), element('button', 'Add'), outcome)
  form.addEventListener('submit', async (event) => {
    event.preventDefault()
    outcome.value = await trpc.album.add.mutate({ title: title.value }).then(
      () => 'Added.',
      () => 'That failed. The bar says why.',
    )
  })
  return [
    ...heading('Add an album', 'Try this title, which is taken, then none, then a new one.'),
    form,
  ]
}
