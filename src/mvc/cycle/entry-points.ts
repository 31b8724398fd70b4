import type { Context, NotFoundHandler } from 'hono'
import { findTargetHandler } from 'hono/utils/handler'
import { runTask } from '../../events/tasks.ts'
import { matchedRoutes } from '../../hono/match-result.ts'
import { asksForHelp } from '../../input/command-line.ts'
import { andThen, type MaybePromise } from '../maybe-async.ts'
import type { Commands } from '../routing/commands.ts'
import type { RouteMatch } from '../routing/match.ts'
import type { Cycle } from './cycle.ts'
import type { CycleEvent, EventFactory } from './event.ts'
import { EXIT_CODE, type Output } from './output.ts'

const IN_CYCLE = Symbol('in cycle')

type Marked = Context & { [IN_CYCLE]?: CycleEvent }

export interface CommandStreams {
  stdout?: { write(text: string): unknown }
  stderr?: { write(text: string): unknown }
}

/** The three ways into the cycle: a matched route, no route, and the command line. */
export class EntryPoints {
  readonly #cycle: Cycle
  readonly #createEvent: EventFactory

  constructor(cycle: Cycle, createEvent: EventFactory) {
    this.#cycle = cycle
    this.#createEvent = createEvent
  }

  request(c: Marked, match: RouteMatch | undefined, declined = false): MaybePromise<Response> {
    const event = this.#createEvent({ c, match })
    c[IN_CYCLE] = event
    return andThen(this.#cycle.run(event, declined), (response) => {
      if (event.cookie === undefined) return response
      // Hono copies a finalised response before it adds a header, so an immutable one takes it too.
      c.res = response
      c.header('Set-Cookie', event.cookie, { append: true })
      return c.res
    })
  }

  notFound(output: Output): NotFoundHandler {
    return (c: Marked) => {
      const root = c[IN_CYCLE]
      if (!root) {
        const last = matchedRoutes(c)[c.req.routeIndex]
        const declined = last !== undefined && findTargetHandler(last.handler).length < 2
        return this.request(c, undefined, declined)
      }
      // An action called `c.notFound()`. It gets the page, but a request has only one cycle.
      const event = this.#createEvent({ c })
      event.root = root
      event.error = 'controller-cannot-dispatch'
      event.reason = 'The action called c.notFound().'
      event.result = output.errorResult(event)
      c.status(404)
      return output.render(event)
    }
  }

  async command(commands: Commands, argv: readonly string[], streams: CommandStreams) {
    const { stdout = process.stdout, stderr = process.stderr } = streams
    const isHelp = asksForHelp(argv)
    const match = isHelp ? undefined : commands.match(argv, (text) => stderr.write(`${text}\n`))
    if (isHelp || (!match && (argv.length === 0 || argv[0] === 'help'))) {
      stdout.write(`${commands.usage(argv[0] === 'help' ? argv.slice(1) : argv)}\n`)
      return 0
    }
    // Named by its syntax, since an argument may be a password.
    const name = match?.route ?? (argv[0] as string).replace(/=.*/s, '')
    return runTask({ kind: 'cli', name, failed: (code) => code !== 0 }, async () => {
      const response = await this.#cycle.run(this.#createEvent({ argv, match }))
      const text = await response.text()
      const stream = response.ok ? stdout : stderr
      if (text) stream.write(text.endsWith('\n') ? text : `${text}\n`)
      return Number(response.headers.get(EXIT_CODE) ?? (response.ok ? 0 : 1))
    })
  }
}
