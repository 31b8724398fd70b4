import { Field, type View } from 'hono-lantern/mvc'
import { Avatar, type FormState, Heading } from '../site/components.tsx'
import type { Member } from '../users/user-service.ts'
import { Fans, Heart, imageUrl, PictureCard, PictureRow } from './components.tsx'
import type { PicturePage } from './paging.ts'
import type { Picture } from './picture-service.ts'
import { MAX_FILE_MB } from './schemas.ts'

export const home: View<{ pictures: Picture[] }> = ({ pictures: [newest, ...rest] }, { url }) => (
  <>
    <section class="hero">
      <div>
        <p class="eyebrow">The Lantern demo</p>
        <h1>A small community for the last light of the day</h1>
        <p>
          Join, share a picture, leave a heart. The bar at the bottom of the window shows what the
          server did for each page.
        </p>
        <div class="actions">
          <a class="button" href={url('tour')}>
            Take the tour
          </a>
          <a class="button quiet" href={url('media', { action: 'upload' })}>
            Share a picture
          </a>
        </div>
      </div>
      {newest && <PictureCard picture={newest} url={url} />}
    </section>
    <div class="section-head">
      <h2>Recently shared</h2>
      <a href={url('media')}>See all</a>
    </div>
    <div class="grid">
      {rest.map((picture) => (
        <PictureCard picture={picture} url={url} />
      ))}
    </div>
  </>
)

export const list: View<PicturePage> = ({ pictures, page, hasMore }, { url }) => (
  <>
    <div class="section-head">
      <Heading title="Gallery">All that the members have shared, newest first.</Heading>
      <a class="button" href={url('media', { action: 'upload' })}>
        Share a picture
      </a>
    </div>
    <div class="grid tight">
      {pictures.map((picture) => (
        <PictureRow picture={picture} url={url} />
      ))}
    </div>
    <div class="actions">
      {page > 1 && <a href={url('media', {}, { query: { page: page - 1 } })}>Newer pictures</a>}
      {hasMore && <a href={url('media', {}, { query: { page: page + 1 } })}>Older pictures</a>}
    </div>
  </>
)

export const show: View<{ picture: Picture; fans: Member[] }> = (model, { url, member }) => {
  const { picture, fans } = model
  const { id, title, width, height, author, authorId, likes } = picture
  const isLiked = fans.some((fan) => fan.id === member?.id)
  return (
    <article class="full-view">
      <img src={imageUrl({ picture, url }, 'full')} alt={title} width={width} height={height} />
      <div class="section-head">
        <Heading title={title}>
          <Avatar member={{ id: authorId, name: author }} /> {author} · {width} × {height}
        </Heading>
        <div class="actions">
          <Fans fans={fans} />
          {member ? (
            <button type="button" class="button quiet" data-like={id} aria-pressed={`${isLiked}`}>
              <Heart /> <span>{likes}</span>
            </button>
          ) : (
            <a class="button quiet" href={url('login')}>
              Log in to like it
            </a>
          )}
        </div>
      </div>
    </article>
  )
}

export const upload: View<{ form: FormState }> = ({ form }) => (
  <div class="narrow">
    <Heading title="Share a picture">It stays on this machine.</Heading>
    <form class="card form" method="post" enctype="multipart/form-data" novalidate>
      <Field form={form} name="title" required />
      <Field
        form={form}
        name="file"
        label="Picture"
        type="file"
        required
        accept="image/jpeg,image/png,image/webp,image/gif"
        hint={`JPEG, PNG, WebP or GIF, up to ${MAX_FILE_MB} MB.`}
      />
      <button type="submit" class="button">
        Upload
      </button>
    </form>
  </div>
)
