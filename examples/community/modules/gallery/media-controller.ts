import { HTTPException } from 'hono/http-exception'
import { ActionController, type ActionEvent, type MvcEvent } from 'hono-lantern/mvc'
import type { CommunityBroker } from '../services.ts'
import type { FormState } from '../site/components.tsx'
import { formView, withObjections } from '../site/forms.ts'
import { pageOf } from './paging.ts'
import { isSize } from './picture-files.ts'
import { submission, TOO_LARGE } from './schemas.ts'

const uploadView = (form: FormState) => formView('media/upload', 'Share a picture', form)

export class MediaController extends ActionController {
  readonly #broker: CommunityBroker

  constructor(broker: CommunityBroker) {
    super()
    this.#broker = broker
  }

  async homeAction() {
    return { pictures: await this.#broker.service('picture').latest(7) }
  }

  async indexAction(event: ActionEvent) {
    return { title: 'Gallery', ...(await pageOf(this.#broker, event)) }
  }

  async showAction({ params }: ActionEvent) {
    const picture = await this.#broker.service('picture').find(params('id', 0))
    const fans = await this.#broker.service('like').fansOf(picture.id)
    return { title: picture.title, picture, fans }
  }

  /** `/media/image/7/thumbnail` */
  async imageAction({ c, params }: ActionEvent) {
    const size = params('subaction', 'full')
    if (!isSize(size)) throw new HTTPException(404, { message: 'Pictures have no such size.' })
    const bytes = await this.#broker.service('picture').image(params('id', 0), size)
    return c.body(bytes, 200, {
      'Content-Type': 'image/jpeg',
      'Cache-Control': 'private, max-age=3600',
    })
  }

  async uploadAction({ form, flash, redirect, member }: ActionEvent) {
    const result = await form(submission)
    if (!result.valid) return uploadView(result)
    const { title, file } = result.data
    try {
      const bytes = new Uint8Array(await file.arrayBuffer())
      const id = await this.#broker.service('picture').withIdentity(member).add(title, bytes)
      flash('Your picture is in the gallery.', 'success')
      return redirect.toRoute('media', { action: 'show', id })
    } catch (error) {
      return uploadView(withObjections(result, error))
    }
  }
}

export function requireMember({ match, member, flash, redirect }: MvcEvent): Response | undefined {
  if (member || match?.action !== 'upload') return undefined
  flash('Log in to share a picture.')
  return redirect.toRoute('login')
}

/** A body far over the limit is never read. It still gets the form, not an error page. */
export function explainOversizedUpload(event: MvcEvent): void {
  const { match, exception } = event
  const isOversized = exception instanceof HTTPException && exception.status === 413
  if (isOversized && match?.controller === 'media' && match.action === 'upload') {
    event.result = uploadView({ values: {}, errors: { file: [TOO_LARGE] } })
  }
}
