import type { HttpBindings } from '@hono/node-server'
import { renderToReadableStream, StreamingContext, Suspense } from 'hono/jsx/streaming'
import { ActionController, type ActionEvent, view } from 'hono-lantern/mvc'
import type { CommunityBroker } from '../services.ts'
import { layout } from '../site/layout.tsx'
import { mailDigest } from './digest-mail.ts'
import { Cards, Guide } from './views.tsx'

/** From the socket, since a client can put any address in the Host header. */
function ownOrigin(c: ActionEvent['c']): string {
  const { localAddress, localPort } = (c.env as HttpBindings).incoming.socket
  return `http://${localAddress}:${localPort}`
}

export class TourController extends ActionController {
  readonly #broker: CommunityBroker

  constructor(broker: CommunityBroker) {
    super()
    this.#broker = broker
  }

  indexAction() {
    return { title: 'Tour' }
  }

  async nPlusOneAction() {
    const favourites = await this.#broker.service('report').favouritesOneByOne()
    return view('tour/favourites', { title: 'Who liked what', favourites })
  }

  async nPlusOneFixedAction() {
    const favourites = await this.#broker.service('report').favourites()
    return view('tour/favourites', { title: 'Who liked what', favourites })
  }

  async slowAction() {
    const pictures = await this.#broker.service('report').editorsChoice(600)
    return view('tour/result', { title: "Editor's choice", pictures })
  }

  async exceptionAction({ c }: ActionEvent) {
    return c.json({ rules: await this.#broker.service('report').contestRules() })
  }

  redirectAction({ flash, redirect }: ActionEvent) {
    flash('You came here by a redirect. Open the toolbar to find it in the request list.')
    return redirect.toRoute('tour')
  }

  /** A view is sent whole, so a streamed page calls the layout itself. */
  streamAction(event: ActionEvent) {
    const { c, url } = event
    const title = "Editor's choice, streamed"
    const late = this.#broker.service('report').editorsChoice(1200)
    const Late = async () => <Cards pictures={await late} url={url} />
    const content = (
      <StreamingContext value={{ scriptNonce: c.get('secureHeadersNonce') ?? '' }}>
        <Guide title={title} event={event} />
        <Suspense fallback={<p class="waiting">The editor is still choosing…</p>}>
          <Late />
        </Suspense>
      </StreamingContext>
    )
    return c.body(renderToReadableStream(layout({ title, content }, event)), 200, {
      'Content-Type': 'text/html; charset=UTF-8',
    })
  }

  fetchAction() {
    return { title: 'Call the API' }
  }

  async httpAction({ c }: ActionEvent) {
    const pictures = await this.#broker.service('report').newestAt(ownOrigin(c))
    return view('tour/result', { title: 'From our own API', pictures })
  }

  async bodiesAction({ c }: ActionEvent) {
    const pictures = await this.#broker.service('report').batchAt(ownOrigin(c), [1, 2, 3])
    return view('tour/result', { title: 'Three pictures in one batch', pictures })
  }

  async modelAction({ c }: ActionEvent) {
    const question = 'Which picture is the newest?'
    const answer = await this.#broker.service('assistant').ask(ownOrigin(c), question)
    return { title: 'Ask a pretend model', question, answer }
  }

  async mailAction() {
    const pictures = await this.#broker.service('picture').latest(3)
    await mailDigest(pictures)
    return view('tour/result', { title: 'The digest, by mail', pictures })
  }

  chatAction() {
    return { title: 'Chat' }
  }

  async jobAction() {
    await this.#broker.queue('report', 'digest', [])
    return view('tour/result', { title: 'The digest is queued', pictures: [] })
  }

  async logsAction() {
    const pictures = await this.#broker.service('report').digest()
    return view('tour/result', { title: 'The digest', pictures })
  }
}
