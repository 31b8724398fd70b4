import { HTTPException } from 'hono/http-exception'
import { MASK } from '../../src/authoring/index.ts'
import type { Values } from './source.ts'

type Path = [string, ...string[]]

/** What the panel can ask for. `read` changes nothing, and `add` never overwrites. */
export type Edit =
  | { op: 'read' | 'clear' }
  | { op: 'delete'; path: Path }
  | { op: 'add' | 'set'; path: Path; value: unknown }

const MAX_DEPTH = 32
/** The traces that a snapshot leaves where it shows less than the value was. */
const SNAPSHOT_TAG = /"\$+(type|omitted)":/
const CUT_MARK = /… \[\+\d+ characters\]/

const refusal = (message: string): HTTPException => new HTTPException(400, { message })

/** Checks what came from the browser. */
export function parseEdit(input: unknown): Edit {
  const { op, path, value } = Object(input) as Values
  if (op === 'read' || op === 'clear') return { op }
  if (op !== 'add' && op !== 'set' && op !== 'delete') {
    throw refusal('"op" must be read, add, set, delete or clear.')
  }
  const isName = (name: unknown): boolean => typeof name === 'string' || Number.isInteger(name)
  if (!Array.isArray(path) || path.length === 0 || path.length > MAX_DEPTH || !path.every(isName)) {
    throw refusal('"path" must be a list of names, such as ["cart", 0, "quantity"].')
  }
  const names = path.map(String) as Path
  if (names.includes('__proto__')) throw refusal('"__proto__" cannot be a name. Choose another.')
  if (op === 'delete') return { op, path: names }
  if (value === undefined) throw refusal('"value" is missing. Any JSON will do.')
  const text = JSON.stringify([names, value])
  if (text.includes(MASK) || SNAPSHOT_TAG.test(text) || CUT_MARK.test(text)) {
    throw refusal(
      'Part of this is masked, cut short or not JSON, and saving it would overwrite the real value. Edit the fields inside it one at a time, or type a whole new value.',
    )
  }
  return { op, path: names, value }
}

/** Gives the edited values. Only the containers on the path are copied, and none is changed. */
export function applyEdit(values: Values, edit: Edit): Values {
  if (!('path' in edit)) return edit.op === 'clear' ? {} : values
  const { op, path } = edit
  const quotedPath = (depth: number): string => `"${path.slice(0, depth).join('.')}"`

  function edited(container: unknown, depth: number): unknown {
    const name = path[depth] as string
    const isList = Array.isArray(container)
    if (!isList && !isPlain(container)) {
      throw new Error(`${quotedPath(depth)} is not a plain object or a list. Replace it whole.`)
    }
    const isLast = depth === path.length - 1
    const exists = Object.prototype.propertyIsEnumerable.call(container, name)
    if (exists && isLast && op === 'add') {
      throw new Error(`${quotedPath(depth + 1)} exists already. Edit it, or choose another name.`)
    }
    const mayCreate = isLast && op !== 'delete' && (!isList || name === `${container.length}`)
    if (!exists && !mayCreate) throw new Error(`Your session has no ${quotedPath(depth + 1)}.`)

    const copy = (isList ? [...container] : { ...container }) as Values
    if (!isLast) copy[name] = edited(copy[name], depth + 1)
    else if ('value' in edit) copy[name] = edit.value
    else if (Array.isArray(copy)) copy.splice(Number(name), 1)
    else delete copy[name]
    return copy
  }

  return edited({ ...values }, 0) as Values
}

function isPlain(value: unknown): value is Values {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null
}
