import { CLIENT_RULES, ORIGINS_RULE, PATH_RULE } from './access-rules.ts'
import { checkOptions } from './check.ts'
import {
  anyObject,
  boolean,
  callable,
  didYouMean,
  isObject,
  listOf,
  matches,
  must,
  oneOf,
  type Rule,
  type Rules,
  recordOf,
  shape,
} from './rules.ts'

const EVENTS = [
  'route',
  'dispatch',
  'render',
  'finish',
  'dispatch.error',
  'render.error',
  'service.init',
  'service.final',
  'db.query',
  '*',
]

const collectorFields = shape({
  name: must(
    'letters, digits and "_ . - @ /", starting with a letter or "@"',
    matches(/^[a-z@][\w.@/-]*$/i),
  ),
  priority: must('a number', Number.isFinite),
  kinds: listOf(oneOf('http', 'job', 'cli', 'message')),
  setup: callable,
  start: callable,
  on: recordOf((name, path) => {
    if (EVENTS.includes(name) || name.includes(':')) return callable
    return `"${path}" is no event. One of your own needs a colon in its name.${didYouMean(name, EVENTS)}`
  }),
  intercept: callable,
  collect: callable,
  entry: callable,
  findings: callable,
  facts: callable,
  actions: recordOf(() => callable),
  builtinPanel: boolean,
  state: callable,
})

function collector(key: string): Rule {
  return (value, path) => {
    if (value === false || value === null) return []
    if (!isObject(value)) return must('a collector, or false', isObject)(value, path)
    return [
      ...collectorFields(value, path),
      ...must(`"${key}", the same as its key`, (name) => name === key)(value.name, `${path}.name`),
      ...callable(value.collect, `${path}.collect`),
    ]
  }
}

const entry = must(
  'true, false, null or a function',
  (value) => value === null || typeof value === 'boolean' || typeof value === 'function',
)

const toolbar = shape({
  position: oneOf('bottom', 'top'),
  autoHide: boolean,
  entries: recordOf(() => entry),
})

const names = listOf(
  must('a name or a RegExp', (value) => value instanceof RegExp || matches(/\S/)(value)),
)

const redact: Rule = (value, path) => {
  if (Array.isArray(value)) return names(value, path)
  if (isObject(value) && !(value instanceof RegExp))
    return shape({ names, except: names })(value, path)
  return must('a list of names, { names, except } or false', (it) => it === false)(value, path)
}

const STORE_METHODS = ['save', 'get', 'list', 'pin', 'clear']

const OPTIONS: Rules = {
  enabled: boolean,
  path: PATH_RULE,
  publicPath: must('a path such as "/shop/_lantern"', matches(/^(\/[^/\\?#\s]+)+\/?$/)),
  match: callable,
  allow: shape({
    ...CLIENT_RULES,
    origins: ORIGINS_RULE,
    when: callable,
  }),
  strict: boolean,
  config: anyObject,
  redact,
  collectors: recordOf(collector),
  toolbar: (value, path) => (typeof value === 'boolean' ? [] : toolbar(value, path)),
  store: must(
    'a store such as memoryStore()',
    (value) =>
      isObject(value) && STORE_METHODS.every((method) => typeof value[method] === 'function'),
  ),
  editor: must('a string', (value) => typeof value === 'string'),
}

export function validateOptions(value: unknown): void {
  checkOptions('lantern', value, OPTIONS)
}
