import { isIP } from 'node:net'
import { inspect } from 'node:util'
import { nearest } from '../events/nearest.ts'

/** Throws if the value, found at `path` in the options, is not acceptable. */
type Rule = (value: unknown, path: string) => void

export function unknownKey(problem: string, key: string, valid: Iterable<string>): TypeError {
  const suggestion = nearest(key, valid)
  return new TypeError(`lantern(): ${problem}${suggestion ? ` Did you mean "${suggestion}"?` : ''}`)
}

function must(expected: string, test: (value: unknown) => boolean): Rule {
  return (value, path) => {
    if (test(value)) return
    const given = inspect(value, { depth: 0, maxStringLength: 60, breakLength: Infinity })
    const subject = path ? `The option "${path}"` : 'The options'
    throw new TypeError(`lantern(): ${subject} must be ${expected}, not ${given}.`)
  }
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)
const matches = (pattern: RegExp) => (value: unknown) =>
  typeof value === 'string' && pattern.test(value)

const object = must('an object', isObject)
const boolean = must('true or false', (value) => typeof value === 'boolean')
const callable = must('a function', (value) => typeof value === 'function')

function oneOf(...choices: string[]): Rule {
  const expected = choices.map((choice) => `'${choice}'`).join(' or ')
  return must(expected, (value) => choices.includes(value as string))
}

function listOf(rule: Rule): Rule {
  return (value, path) => {
    must('a list', Array.isArray)(value, path)
    for (const [index, item] of (value as unknown[]).entries()) rule(item, `${path}[${index}]`)
  }
}

function recordOf(ruleFor: (key: string, path: string) => Rule): Rule {
  return (value, path) => {
    object(value, path)
    for (const [key, item] of Object.entries(value as object)) {
      const itemPath = path ? `${path}.${key}` : key
      const rule = ruleFor(key, itemPath)
      if (item !== undefined) rule(item, itemPath)
    }
  }
}

function shape(rules: Record<string, Rule>): Rule {
  return recordOf((key, path) => {
    if (Object.hasOwn(rules, key)) return rules[key] as Rule
    throw unknownKey(`There is no option "${path}".`, key, Object.keys(rules))
  })
}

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
  kinds: listOf(oneOf('http', 'job', 'cli')),
  setup: callable,
  start: callable,
  on: recordOf((name, path) => {
    if (EVENTS.includes(name) || name.includes(':')) return callable
    throw unknownKey(
      `"${path}" is no event. One of your own needs a colon in its name.`,
      name,
      EVENTS,
    )
  }),
  intercept: callable,
  collect: callable,
  entry: callable,
  facts: callable,
  actions: recordOf(() => callable),
  builtinPanel: boolean,
  state: callable,
})

function collector(key: string): Rule {
  return (value, path) => {
    if (value === false || value === null) return
    must('a collector, or false', isObject)(value, path)
    collectorFields(value, path)
    const { name, collect } = value as Record<string, unknown>
    must(`"${key}", the same as its key`, () => name === key)(name, `${path}.name`)
    callable(collect, `${path}.collect`)
  }
}

function isAddress(value: unknown): boolean {
  const [, address = '', bits = '0'] = /^([^/]+)(?:\/(\d+))?$/.exec(String(value)) ?? []
  const family = typeof value === 'string' ? isIP(address) : 0
  return family > 0 && Number(bits) <= (family === 4 ? 32 : 128)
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

const STORE_METHODS = ['save', 'get', 'list', 'pin', 'clear']

const options = shape({
  enabled: boolean,
  path: must('a path such as "/_lantern"', matches(/^(\/[\w.~@-]+)+\/?$/)),
  publicPath: must('a path such as "/shop/_lantern"', matches(/^(\/[^/\\?#\s]+)+\/?$/)),
  match: callable,
  allow: shape({
    hosts: listOf(
      must('a host name such as "shop.test"', matches(/^((\*\.)?[\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i)),
    ),
    addresses: listOf(must('an IP address or a range such as "10.0.0.0/8"', isAddress)),
    when: callable,
  }),
  strict: boolean,
  config: must('an object', (value) => typeof value === 'object' && value !== null),
  redact: listOf(
    must('a name or a RegExp', (value) => value instanceof RegExp || matches(/\S/)(value)),
  ),
  collectors: recordOf(collector),
  toolbar: (value, path) => typeof value === 'boolean' || toolbar(value, path),
  store: must(
    'a store such as memoryStore()',
    (value) =>
      isObject(value) && STORE_METHODS.every((method) => typeof value[method] === 'function'),
  ),
  editor: must('a string', (value) => typeof value === 'string'),
})

export function validateOptions(value: unknown): void {
  options(value, '')
}
