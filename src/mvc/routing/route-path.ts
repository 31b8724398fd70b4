/** Literal text, a parameter, or an optional part in brackets. */
type Part = string | { name: string } | Part[]

export type Constraints = Record<string, string | RegExp>

/** A path such as `/album[/:action[/:id]]`, which can be matched by Hono and filled in again. */
export class RoutePath {
  readonly names: string[]
  readonly #label: string
  readonly #parts: Part[]
  readonly #constraints = new Map<string, { source: string; whole: RegExp }>()

  constructor(label: string, path: string, constraints: Constraints = {}) {
    this.#label = label
    this.#parts = this.#parse(path)
    this.names = namesIn(this.#parts)
    for (const [name, constraint] of Object.entries(constraints)) this.#constrain(name, constraint)
  }

  /** One Hono pattern for each combination of optional parts, the shortest first. */
  patterns(): string[] {
    const write = (part: string | { name: string }): string => {
      if (typeof part === 'string') return part
      const source = this.#constraints.get(part.name)?.source
      return source ? `:${part.name}{${source}}` : `:${part.name}`
    }
    return [...new Set(variantsOf(this.#parts).map((parts) => parts.map(write).join('') || '/'))]
  }

  /** An optional part is written only if something in it differs from its default. */
  fill(given: Map<string, string>, defaults: Record<string, string>): string {
    const differs = (name: string): boolean => given.has(name) && given.get(name) !== defaults[name]
    const write = (part: Part): string => {
      if (typeof part === 'string') return part.replace(/\*$/, '')
      if (Array.isArray(part)) return namesIn(part).some(differs) ? part.map(write).join('') : ''
      return this.#encode(part.name, given.get(part.name) ?? defaults[part.name])
    }
    return this.#parts.map(write).join('') || '/'
  }

  #encode(name: string, value: string | undefined): string {
    if (!value) throw this.#error(`needs a value for "${name}".`)
    const constraint = this.#constraints.get(name)
    if (constraint && !constraint.whole.test(value)) {
      throw this.#error(`needs "${name}" to match ${constraint.source}, and "${value}" does not.`)
    }
    // A browser would resolve these away, encoded or not.
    if (/^\.\.?$/.test(value)) throw this.#error(`cannot have "${value}" as its "${name}".`)
    return encodeURIComponent(value.replace(/\p{Surrogate}/gu, '\uFFFD'))
  }

  #parse(path: string): Part[] {
    if (typeof path !== 'string' || !/^\[?\//.test(path)) {
      throw this.#error('needs a "path" that starts with "/".')
    }
    const open: Part[][] = [[]]
    for (const token of path.split(/(\[|\]|:\w+)/).filter(Boolean)) {
      const parts = open.at(-1) as Part[]
      if (token === '[') {
        const optional: Part[] = []
        parts.push(optional)
        open.push(optional)
      } else if (token !== ']') parts.push(/^:\w/.test(token) ? { name: token.slice(1) } : token)
      else if (open.pop() && open.length === 0) break
    }
    const [parts] = open
    if (!parts || open.length > 1) throw this.#error(`has unbalanced brackets in "${path}".`)
    for (const variant of variantsOf(parts)) {
      const shape = variant.map((part) => (typeof part === 'string' ? part : ':')).join('')
      if (/[^/]:|:[^/]/.test(shape)) {
        throw this.#error(
          `has a parameter that is not a whole segment in "${path}". Write optional parts in brackets, and patterns under "constraints".`,
        )
      }
    }
    return parts
  }

  #constrain(name: string, constraint: string | RegExp): void {
    if (!this.names.includes(name)) throw this.#error(`constrains "${name}", which its path lacks.`)
    if (constraint instanceof RegExp && constraint.flags) {
      throw this.#error(`has flags on the constraint of "${name}", which Hono cannot apply.`)
    }
    const bare = (constraint instanceof RegExp ? constraint.source : String(constraint))
      .replace(/^\^/, '')
      .replace(/(?<!\\)\$$/, '')
    const source = bare.includes('|') ? `(?:${bare})` : bare
    try {
      this.#constraints.set(name, { source, whole: new RegExp(`^${source}$`) })
    } catch (cause) {
      throw this.#error(`has a bad constraint on "${name}". ${(cause as Error).message}`)
    }
  }

  #error(problem: string): TypeError {
    return new TypeError(`The route "${this.#label}" ${problem}`)
  }
}

function namesIn(part: Part): string[] {
  if (typeof part === 'string') return []
  return Array.isArray(part) ? part.flatMap(namesIn) : [part.name]
}

/** Every way to write the parts, with each optional one left out or put in. */
function variantsOf(parts: Part[]): Exclude<Part, Part[]>[][] {
  let found: Exclude<Part, Part[]>[][] = [[]]
  for (const part of parts) {
    const tails = Array.isArray(part) ? [[], ...variantsOf(part)] : [[part]]
    found = tails.flatMap((tail) => found.map((head) => [...head, ...tail]))
  }
  return found
}
