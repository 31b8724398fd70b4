import type { MvcEvent } from '../cycle/event.ts'
import { type Controller, callAction, cannotDispatch } from './controller.ts'

/**
 * Calls `showImageAction(event)` for the action `show-image`. A returned object is the model of
 * the view `<controller>/<action>`; a `Response` is sent as it is.
 * @example
 * class AlbumController extends ActionController {
 *   showAction({ params }: ActionEvent) {
 *     return { album: albums.find(params('id')) }
 *   }
 * }
 */
export abstract class ActionController implements Controller {
  dispatch(event: MvcEvent): unknown {
    if (!event.c) throw cannotDispatch(this, 'answers HTTP requests only')
    return callAction(this, event)
  }
}
