import type { JSX } from 'hono/jsx/jsx-runtime'
import type { ActionEvent, View } from 'hono-lantern/mvc'
import { Fans, PictureCard, PictureRow } from '../gallery/components.tsx'
import type { Picture } from '../gallery/picture-service.ts'
import { Heading } from '../site/components.tsx'
import type { ViewEvent } from '../site/layout.tsx'
import { CHAT_PATH } from './chat.ts'
import type { Favourite } from './report-service.ts'
import { STOPS, stopFor } from './stops.ts'

/** A stop's heading, and what to look at there. */
export function Guide({ title, event }: { title: string; event: ViewEvent }): JSX.Element {
  const stop = stopFor(event.match?.action)
  return (
    <div class="section-head">
      <Heading title={title}>
        <span class="tag">{stop?.panel}</span> {stop?.look}
      </Heading>
      <a class="button quiet" href={event.url('tour')}>
        Back to the tour
      </a>
    </div>
  )
}

export function Cards(props: { pictures: Picture[]; url: ActionEvent['url'] }): JSX.Element {
  return (
    <div class="grid">
      {props.pictures.map((picture) => (
        <PictureCard picture={picture} url={props.url} />
      ))}
    </div>
  )
}

export const index: View = () => (
  <>
    <Heading title="A tour of things worth debugging">
      Follow a link, then open the panel that it names from the bar at the bottom of the window.
    </Heading>
    {Object.entries(STOPS).map(([group, stops]) => (
      <section class="stops">
        <h2>{group}</h2>
        <div class="grid tight">
          {stops.map(({ title, href, panel, look }) => (
            <a class="card stop" href={href}>
              <strong>{title}</strong>
              <span class="tag">{panel}</span>
              <span class="look">{look}</span>
            </a>
          ))}
        </div>
      </section>
    ))}
    <section class="stops">
      <h2>From a terminal</h2>
      <p>
        Run <code>npm start -- user list</code>, or <code>curl</code> any page. Both turn up in the
        request list, and in <a href="/_lantern">the full-page profiler</a>.
      </p>
    </section>
  </>
)

export const favourites: View<{ title: string; favourites: Favourite[] }> = (model, event) => (
  <>
    <Guide title={model.title} event={event} />
    <div class="grid tight">
      {model.favourites.map(({ picture, fans }) => (
        <PictureRow picture={picture} url={event.url}>
          <Fans fans={fans} />
        </PictureRow>
      ))}
    </div>
  </>
)

export const result: View<{ title: string; pictures: Picture[] }> = (model, event) => (
  <>
    <Guide title={model.title} event={event} />
    <Cards pictures={model.pictures} url={event.url} />
  </>
)

const CALLS = {
  'The REST controller': '/api/pictures/1',
  "The broker's route": '/rpc/picture/find/2',
  'An operation closed to HTTP': '/rpc/user/list',
}

export const calls: View<{ title: string }> = ({ title }, event) => (
  <>
    <Guide title={title} event={event} />
    <div class="actions">
      {Object.entries(CALLS).map(([label, path]) => (
        <button type="button" class="button quiet" data-fetch={path}>
          {label}
        </button>
      ))}
    </div>
    <output class="card reply">The reply appears here.</output>
  </>
)

export const answer: View<{ title: string; question: string; answer: string }> = (model, event) => (
  <>
    <Guide title={model.title} event={event} />
    <p class="card reply conversation">{`You: ${model.question}\nPretend model: ${model.answer}`}</p>
  </>
)

export const chatRoom: View<{ title: string }> = ({ title }, event) => (
  <>
    <Guide title={title} event={event} />
    <form class="card form chat" data-chat={CHAT_PATH}>
      <div class="field">
        <label for="message">Message</label>
        <input
          id="message"
          value="Have you seen #12?"
          maxlength={500}
          autocomplete="off"
          required
        />
      </div>
      <button type="submit" disabled>
        Send
      </button>
    </form>
    <p class="card reply conversation" role="log">
      Name a picture by its number, and the server looks it up. Open a second tab for company.
    </p>
  </>
)
