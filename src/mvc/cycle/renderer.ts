import type { Context } from 'hono'
import { html } from 'hono/html'
import { answerJson } from '../../broker/answer-json.ts'
import { isResponse } from '../../broker/is-response.ts'
import { didYouMean } from '../../options/rules.ts'
import { activeEntries } from '../config/entries.ts'
import { andThen, type MaybePromise } from '../maybe-async.ts'
import { actionNames } from '../routing/action-names.ts'
import type { ActionEvent, CycleEvent } from './event.ts'
import { type View, ViewResult, view } from './view.ts'

/** Hono's `html` gives a `String` object, and JSX a node; both carry this mark. */
const isMarkup = (value: unknown): boolean =>
  (value as { isEscaped?: unknown } | null | undefined)?.isEscaped === true

/** The view that a result stands for, or `undefined` if it is sent without one. */
export function viewOf({ result, match, format }: CycleEvent): ViewResult | undefined {
  if (result instanceof ViewResult) return result
  const isModel = result == null || (typeof result === 'object' && !isMarkup(result))
  if (!isModel || format === 'json' || Array.isArray(result)) return undefined
  return view(`${match?.controller}/${match?.action ?? 'index'}`, result ?? {})
}

/** Turns the event's result into a response. */
export class Renderer {
  readonly #views = new Map<string, View>()

  constructor(views: Record<string, unknown>) {
    for (const [name, each] of activeEntries(views)) {
      if (typeof each !== 'function') throw new TypeError(`The view "${name}" must be a function.`)
      this.#views.set(name, each as View)
      // Also register `album/showImage` as `album/show-image`, the name that an action looks up.
      const spelled = name.replace(/(?<=\/)[^/]+$/, (last) => actionNames(last).action)
      if (!this.#views.has(spelled)) this.#views.set(spelled, each as View)
    }
  }

  has(name: string): boolean {
    return this.#views.has(name)
  }

  render(event: CycleEvent, c: Context): MaybePromise<Response> {
    const { result } = event
    if (isResponse(result)) return result
    const chosen = viewOf(event)
    if (chosen) return this.#page(chosen, event, c)
    if (isMarkup(result)) return this.#send(result, view(''), event, c)
    return typeof result === 'string' && event.format === 'html'
      ? c.text(result)
      : sendJson(result, c)
  }

  #page(chosen: ViewResult, event: CycleEvent, c: Context): MaybePromise<Response> {
    if (chosen.options.status) c.status(chosen.options.status)
    const content = this.#call(chosen.name, chosen.model, event)
    return andThen(content, (ready) => this.#send(ready, chosen, event, c))
  }

  #send(content: unknown, { model, options }: ViewResult, event: CycleEvent, c: Context) {
    const layout = options.layout ?? (this.#views.has('layout') && 'layout')
    const page = layout ? this.#call(layout, Object.assign({}, model, { content }), event) : content
    return andThen(page, (ready) => send(c, ready))
  }

  #call(name: string, variables: object, event: CycleEvent): unknown {
    const found = this.#views.get(name)
    if (!found) {
      const hint = didYouMean(name, this.#views.keys())
      throw new Error(`There is no view "${name}". Add it under "views".${hint}`)
    }
    event.views.push({ name, variables })
    return found(variables as Record<string, unknown>, event as ActionEvent)
  }
}

/** Unlike `c.json`, it does not turn a Map or an Error into `{}`. */
export function sendJson(result: unknown, c: Context): Response {
  if (result === undefined) return c.body(null, 204)
  return c.body(answerJson(result, console.warn), undefined, { 'Content-Type': 'application/json' })
}

/** A plain string is text, as it is anywhere in Hono's `html`, and is escaped. */
function send(c: Context, page: unknown): MaybePromise<Response> {
  if (!isMarkup(page)) return c.html(html`${page}`)
  // Pass a finished page as a plain string. For a `String` object, `c.html` always returns a
  // promise.
  const isFinal = page instanceof String && !(page as { callbacks?: unknown[] }).callbacks?.length
  return c.html(isFinal ? page.toString() : (page as string))
}
