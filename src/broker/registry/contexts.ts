import { didYouMean } from '../../options/rules.ts'

export const HTTP_CONTEXTS = [
  'http-get',
  'http-post',
  'http-put',
  'http-patch',
  'http-delete',
  'http-options',
] as const

/** Where a call comes from. */
export type CallContext = 'native' | 'cli' | (typeof HTTP_CONTEXTS)[number]

/** A context, or a prefix and `*`, such as `http-*`. */
export type ContextPattern = CallContext | `${string}*`

const CONTEXTS: readonly CallContext[] = ['native', 'cli', ...HTTP_CONTEXTS]

function unknownContext(name: unknown): TypeError {
  const text = String(name)
  return new TypeError(
    `There is no context "${text}".${didYouMean(text, CONTEXTS)} The contexts are ${CONTEXTS.join(', ')}.`,
  )
}

export function checkContext(context: CallContext): CallContext {
  if (!CONTEXTS.includes(context)) throw unknownContext(context)
  return context
}

/** Spells out the contexts that the patterns admit. `native` is always among them. */
export function expandContexts(patterns: readonly string[]): CallContext[] {
  const admitted = new Set<CallContext>(['native'])
  for (const pattern of patterns) {
    const matching = CONTEXTS.filter((context) =>
      pattern.endsWith('*') ? context.startsWith(pattern.slice(0, -1)) : context === pattern,
    )
    if (matching.length === 0) throw unknownContext(pattern)
    for (const context of matching) admitted.add(context)
  }
  return CONTEXTS.filter((context) => admitted.has(context))
}
