import { currentRecording } from '../../profiler/current.ts'
import { CORE, contain } from '../../profiler/faults.ts'
import { asLatin1, insertAt, textOf } from './insert.ts'

/**
 * Three things can be done only by a script that comes before all else in a page: to listen for the
 * toolbar's keys and presses ahead of the page's own listeners, to have an address that a `<base>`
 * does not send to another origin, and to see every resource of a page that has very many. Pages
 * that need none of them get no such script.
 */

const ATTRIBUTES = `(?:\\s(?:[^>"']|"[^"]*"|'[^']*')*)?`
const FILLER = `(?:[\\t\\n\\f\\r ]|<!--[^]*?-->|<[?][^>]*>|<!doctype[^>]*>|<html${ATTRIBUTES}>)*`
/** A byte order mark, comments, the doctype, `<html>` and `<head>`, of which any may be missing. */
const OPENING = new RegExp(`^(?:\uFEFF|\xEF\xBB\xBF)?${FILLER}(<head${ATTRIBUTES}>)?`, 'i')
/** A tag that shows the opening to be over, and not just cut short by the end of a chunk. */
const CONTENT = /^<(?!html\b|head\b)[a-z][\w-]*[\s/>]/i
const LOADS_SCRIPT = /<script\s[^<>]*?\b(?:src|type\s*=\s*["']?module)\b/i
/** A browser keeps the timings of only 250 resources for a script that starts after them. */
const MANY_RESOURCES = 100
/** The tags that load something, and `<base>`. One search for all is the quickest on a large page. */
const TAG_OF_INTEREST = /<(?:script|base|img|link|source|video|audio)\s/gi
const NO_RESOURCE = /^<(?:sc|b)/i
const BASE = /<base\s[^<>]*?\bhref\s*=\s*["']?\s*(?:[a-z]+:|[/\\]{2})/i

/** Whether the page may resolve an address such as `/_lantern` against another origin. */
export const hasAbsoluteBase = (page: string | Uint8Array): boolean => BASE.test(textOf(page))

/** Where the early script goes in a page that starts with `html`, if it needs one. */
function earlyScriptOffset(html: string, isWhole: boolean): number | undefined {
  const [opening = '', head] = OPENING.exec(html) ?? []
  if (!head && !CONTENT.test(html.slice(opening.length))) return undefined
  // What the rest of a streamed document holds is not known yet.
  return (head && !isWhole) || needsEarlyScript(html) ? opening.length : undefined
}

function needsEarlyScript(html: string): boolean {
  const tags = html.match(TAG_OF_INTEREST) ?? []
  const resources = tags.filter((tag) => !NO_RESOURCE.test(tag)).length
  if (resources > MANY_RESOURCES) return true
  if (resources < tags.length && (LOADS_SCRIPT.test(html) || hasAbsoluteBase(html))) return true
  // A search is quickest from a rare letter.
  return html.includes('EventListener') && html.includes('addEventListener')
}

/** The page with the early script, or `undefined` if it needs none. */
export function withEarlyScript(
  page: string | Uint8Array,
  tag: string,
  html: string = textOf(page),
): string | Uint8Array | undefined {
  const at = earlyScriptOffset(html, true)
  return at === undefined ? undefined : insertAt(page, at, tag)
}

/**
 * Adds the early script to a stream, and holds no chunk back for it. `tagFor` is asked once, with
 * the page so far, and only if the script can be inserted within the first `headSize` bytes.
 */
export function streamEarlyScript(
  headSize: number,
  tagFor: (head: string) => string | undefined,
): TransformStream<Uint8Array, Uint8Array> {
  let head = ''
  let isLooking = true
  const recording = currentRecording()
  const withScript = (chunk: Uint8Array): Uint8Array => {
    // Set first, so that the search is not tried again if the code below throws.
    isLooking = false
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk
    const sent = head.length
    head += asLatin1(bytes, 0, headSize - sent)
    const at = earlyScriptOffset(head, false)
    isLooking = at === undefined && head.length < headSize
    const tag = at !== undefined && at >= sent && tagFor(head)
    return tag ? (insertAt(bytes, at - sent, tag) as Uint8Array) : chunk
  }
  return new TransformStream({
    transform(chunk, controller) {
      controller.enqueue((isLooking && contain(CORE, () => withScript(chunk), recording)) || chunk)
    },
  })
}
