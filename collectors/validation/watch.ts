import type { Context } from 'hono'
import type { RouterRoute } from 'hono/types'
import type { Scope } from '../../src/authoring/index.ts'
import { formChannel } from '../../src/events/application.ts'
import { matchedRoutes } from '../../src/hono/match-result.ts'
import { contain } from '../../src/profiler/faults.ts'
import { holding, Replacements, shadow } from '../patching/patches.ts'
import { type Fields, readFields } from './fields.ts'
import { type Problem, problemsIn, standIn } from './problems.ts'
import { validatorOf } from './recognise.ts'
import { reporting } from './reporting.ts'

/** One run of a validator or of the `form` plugin, as far as it has been seen. */
export interface Run {
  source: 'form' | 'validator'
  target: string | undefined
  vendor?: string | undefined
  schema?: object | undefined
  valid: boolean
  /** The route's parameters, which differ from one step of the chain to the next. */
  params?: object
  submitted?: Fields
  cleaned?: Fields
  problems?: Problem[]
}

export interface ValidationState {
  c: Context | undefined
  scope: Scope
  count: number
  failed: number
  runs: Run[]
  /** The validator that has begun, and has not let the request through. */
  open: Run | undefined
  routes: RouterRoute[] | undefined
}

const MAX_RUNS = 20

/** Sees validators and forms at work, through hooks that pass straight on outside a profile. */
export class Watcher {
  readonly #current: () => ValidationState | undefined
  #replacements = new Replacements()

  constructor(current: () => ValidationState | undefined) {
    this.#current = current
  }

  readonly install = (): (() => void) => {
    const unsubscribe = formChannel.listen((message) =>
      contain('validation', () => {
        const state = this.#current()
        if (!state) return
        const { target, vendor, submitted, result } = message
        const run = begin(state, { source: 'form', target, vendor, valid: !result.issues })
        noteResult(run, submitted, result, state.scope)
        if (run.valid) run.cleaned = readFields(result.value, [], state.scope)
      }),
    )
    return () => {
      unsubscribe()
      this.#replacements.undo()
      this.#replacements = new Replacements()
    }
  }

  /** On the prototype, so that it also sees a validator that is wrapped in other middleware. */
  watchRequests({ req }: Context): void {
    const replacements = this.#replacements
    this.#wrap(Object.getPrototypeOf(req), 'addValidatedData', (add) =>
      reporting(add, ([target, data], _result, request) => {
        const state = replacements.undone ? undefined : this.#current()
        // The app may make a request of its own with `app.request()`.
        if (!state?.c || request !== state.c.req) return
        const run = state.open ?? begin(state, { source: 'validator', target: '', valid: false })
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
    if (validator.schema) this.#watchSchema(validator.schema)
    const run = begin(state, { source: 'validator', ...validator, valid: false })
    if (validator.target === 'param') run.params = c.req.param()
    state.open = run
    // The reply is all there is to tell why a hand-written validator, or a hook, refused.
    const noteReply = ([body]: unknown[]): void => {
      if (state.open === run && !c.error) run.problems ??= problemsIn(body)
    }
    for (const helper of ['json', 'text']) shadow(c, helper, (send) => reporting(send, noteReply))
  }

  #wrap(owner: object, name: string, wrap: (original: never) => unknown): void {
    this.#replacements.replace(owner, name, () => {
      // Read first: a lazy getter may define the property as it runs.
      const original = Reflect.get(owner, name)
      const before = Object.getOwnPropertyDescriptor(owner, name)
      return original ? { before, after: holding(owner, name, wrap(original as never)) } : undefined
    })
  }

  #watchSchema(schema: object): void {
    const note = ([input]: unknown[], result: unknown): void => {
      const state = this.#current()
      const run = state?.open
      if (!state || run?.schema !== schema || run.submitted) return
      run.vendor = Object(Reflect.get(schema, '~standard')).vendor ?? 'zod'
      noteResult(run, input, result, state.scope)
    }
    this.#wrap(schema, 'safeParseAsync', (parse) => reporting(parse, note))
    this.#wrap(schema, '~standard', (standard: { validate: never }) => {
      const validate = reporting(Function.prototype.bind.call(standard.validate, standard), note)
      const descriptors = Object.getOwnPropertyDescriptors(standard)
      return Object.create(Object.getPrototypeOf(standard), {
        ...descriptors,
        validate: { value: validate, enumerable: true, writable: true, configurable: true },
      })
    })
  }
}

function begin(state: ValidationState, run: Run): Run {
  if (state.count++ < MAX_RUNS) state.runs.push(run)
  if (!run.valid) state.failed++
  return run
}

function noteResult(run: Run, input: unknown, result: unknown, scope: Scope): void {
  const { issues, error } = standIn(result)
  const problems = problemsIn(issues ?? error)
  if (problems.length > 0) run.problems = problems
  run.submitted = readFields(input, problems, scope)
}
