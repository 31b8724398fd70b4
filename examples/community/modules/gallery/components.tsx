import type { Child } from 'hono/jsx'
import type { JSX } from 'hono/jsx/jsx-runtime'
import type { ActionEvent } from 'hono-lantern/mvc'
import { Avatar } from '../site/components.tsx'
import type { Member } from '../users/user-service.ts'
import type { Size } from './picture-files.ts'
import type { Picture } from './picture-service.ts'

interface PictureProps {
  picture: Picture
  url: ActionEvent['url']
}

export const pictureUrl = ({ picture, url }: PictureProps): string =>
  url('media', { action: 'show', id: picture.id })

export const imageUrl = ({ picture, url }: PictureProps, size: Size): string =>
  url('media', { action: 'image', id: picture.id, subaction: size })

export function Heart(): JSX.Element {
  return (
    <svg class="heart" viewBox="0 0 16 16" role="img" aria-label="Likes">
      <path d="M8 13.5C4 10.8 2 8.6 2 6a3.1 3.1 0 0 1 6-1 3.1 3.1 0 0 1 6 1c0 2.6-2 4.8-6 7.5z" />
    </svg>
  )
}

function Likes({ picture }: { picture: Picture }): JSX.Element {
  return (
    <span class="likes">
      <Heart /> {picture.likes}
    </span>
  )
}

export function Fans({ fans }: { fans: Member[] }): JSX.Element {
  const label = `Liked by ${fans.map(({ name }) => name).join(', ') || 'nobody yet'}`
  return (
    <span class="fans" role="img" aria-label={label}>
      {fans.slice(0, 8).map((fan) => (
        <Avatar member={fan} />
      ))}
    </span>
  )
}

export function PictureCard(props: PictureProps): JSX.Element {
  const { picture } = props
  return (
    <a class="card picture-card" href={pictureUrl(props)}>
      <img src={imageUrl(props, 'card')} alt="" width="720" height="480" />
      <strong>{picture.title}</strong>
      <span class="by">{picture.author}</span>
      <Likes picture={picture} />
    </a>
  )
}

export function PictureRow(props: PictureProps & { children?: Child }): JSX.Element {
  const { picture, children } = props
  return (
    <a class="card picture-row" href={pictureUrl(props)}>
      <img src={imageUrl(props, 'thumbnail')} alt="" width="75" height="75" />
      <strong>{picture.title}</strong>
      <span class="by">{picture.author}</span>
      {children ?? <Likes picture={picture} />}
    </a>
  )
}
