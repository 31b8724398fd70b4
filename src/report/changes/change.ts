import type { CallSite } from '../../profiler/profile.ts'

/** One difference between two runs of a request. */
export interface Change {
  kind: 'status' | 'count' | 'finding' | 'response' | 'time'
  /** Such as "2 → 26 queries". It is Markdown, with any recorded text in code spans. */
  text: string
  worse: boolean
  /** Of a new finding. */
  site?: CallSite | undefined
}
