import type { Context } from 'hono'
import { contain } from '../../src/authoring/internal.ts'
import { formChannel } from '../../src/events/application.ts'
import { matchedRoutes } from '../../src/hono/match-result.ts'
import { validatorOf } from '../../src/hono/validators.ts'
import { type Method, Patches, wrapOnInstance } from '../patching/patches.ts'
import { readFields } from './fields.ts'
import { problemsIn } from './problems.ts'
import { reporting } from './reporting.ts'
import { hookSchema } from './schema-hook.ts'
import { begin, currentState, noteResult, type ValidationState } from './state.ts'
import { watchTarget } from './target.ts'

/** Sees validators and forms at work, through hooks that pass straight on outside a profile. */
export class Watcher {
  #patches = new Patches()

  readonly install = (): (() => void) => {
    const unsubscribe = formChannel.listen((message) =>
      contain('validation', () => {
        const state = currentState()
        if (!state) return
        const { target, vendor, submitted, result } = message
        const run = begin(state, { source: 'form', target, vendor, valid: !result.issues })
        noteResult(run, submitted, result, state.scope)
        if (run.valid) run.cleaned = readFields(result.value, [], state.scope)
      }),
    )
    return () => {
      unsubscribe()
      this.#patches.undo()
      this.#patches = new Patches()
    }
  }

  /** On the prototype, so that it also sees a validator that is wrapped in other middleware. */
  watchRequests({ req }: Context): void {
    const patches = this.#patches
    patches.wrapValue<Method>(Object.getPrototypeOf(req), 'addValidatedData', (add) =>
      reporting(add, ([target, data], _result, request) => {
        const state = patches.undone ? undefined : currentState()
        // The app may make a request of its own with `app.request()`.
        if (!state?.c || request !== state.c.req) return
        const run = state.open ?? begin(state, { source: 'validator', target: '', valid: false })
        if (run.validator) run.validator.target = String(target)
        state.open = undefined
        state.failed--
        if (target === 'param') run.params = state.c.req.param()
        const cleaned = readFields(data, [], state.scope)
        Object.assign(run, { target: String(target), valid: true, problems: [], cleaned })
      }),
    )
  }

  beforeStep(c: Context, index: number, state: ValidationState): void {
    state.routes ??= matchedRoutes(c)
    const route = state.routes[index]
    const validator = route && validatorOf(route)
    if (!validator) return
    const { schema } = validator
    if (schema) contain('validation', () => hookSchema(this.#patches, schema))
    const run = begin(state, { source: 'validator', ...validator, validator, valid: false })
    if (validator.target === 'param') run.params = c.req.param()
    state.open = run
    if (!validator.target) {
      const found = (target: string): void => {
        run.target = validator.target = target
        if (target === 'param') run.params = c.req.param()
      }
      watchTarget(c.req, () => state.open === run && c.req.routeIndex === index, found)
    }
    // The reply is all there is to tell why a hand-written validator, or a hook, refused.
    const noteReply = ([body]: unknown[]): void => {
      if (state.open === run && !c.error) run.problems ??= problemsIn(body)
    }
    for (const helper of ['json', 'text'])
      wrapOnInstance(c, helper, (send) => reporting(send, noteReply))
  }
}
