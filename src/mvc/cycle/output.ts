import { inspect } from 'node:util'
import type { Context } from 'hono'
import { answerJson } from '../../broker/answer-json.ts'
import { isResponse } from '../../broker/is-response.ts'
import { isHttpException } from '../../hono/http-exception.ts'
import { errorModel, plainErrorPage, publicMessage, statusOf, wantsJson } from './error-pages.ts'
import type { CycleEvent } from './event.ts'
import type { Renderer } from './renderer.ts'
import { view } from './view.ts'

/** How results and errors become a response: for a browser, or for a terminal. */
export interface Output {
  render(event: CycleEvent): Response | Promise<Response>
  /** The result that shows the event's error. */
  errorResult(event: CycleEvent): unknown
  /** Shows the event's error without the application's help. */
  lastResort(event: CycleEvent): Response
}

export function httpOutput(renderer: Renderer): Output {
  return {
    render: (event) => renderer.render(event, event.c as Context),
    errorResult(event) {
      const c = event.c as Context
      const own = isHttpException(event.exception) ? event.exception : undefined
      if (own?.res) {
        const response = own.getResponse()
        return c.newResponse(response.body, response)
      }
      if (wantsJson(event, c)) return plainErrorPage(event, c)
      const name = [`error/${statusOf(event)}`, 'error'].find((each) => renderer.has(each))
      return name ? view(name, errorModel(event)) : plainErrorPage(event, c)
    },
    lastResort: (event) => plainErrorPage(event, event.c as Context),
  }
}

/** Carries a command's exit code, so that listeners see a response as they do for a request. */
export const EXIT_CODE = 'x-exit-code'

export function consoleOutput(explain: (argv: readonly string[]) => string): Output {
  function failure(event: CycleEvent): Response {
    const { error, exception, reason } = event
    const expected = publicMessage(exception)
    const text = error === 'router-no-match' ? explain(event.argv ?? []) : (reason ?? expected)
    const headers = { [EXIT_CODE]: error === 'router-no-match' ? '2' : '1' }
    return new Response(text || inspect(exception), { status: statusOf(event), headers })
  }
  return {
    render({ result, error }) {
      if (isResponse(result)) return result
      if (typeof result === 'number') {
        const headers = { [EXIT_CODE]: String(result) }
        return new Response(null, { status: result === 0 ? 200 : 500, headers })
      }
      const isText = typeof result === 'string' || result === undefined
      const text = isText ? result : answerJson(result, console.warn, 2)
      return new Response(text, { status: error ? 500 : 200 })
    },
    errorResult: failure,
    lastResort: failure,
  }
}
