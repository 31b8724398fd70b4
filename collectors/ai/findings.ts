import type { Finding, Snapshot } from '../../src/authoring/index.ts'
import type { AiData } from './data.ts'

const OUT_OF_TOKENS = ['length', 'max_tokens', 'max_output_tokens', 'model_context_window_exceeded']

export function aiFindings({ calls }: Snapshot<AiData>): Finding[] {
  return calls.flatMap(({ model, status, error, finishReason = '', site }): Finding[] => {
    const name = model ?? 'a model'
    if (error) {
      // As for any outgoing call, a refusal is a warning.
      const level = Number(status) >= 400 && Number(status) < 500 ? 'warn' : 'error'
      return [{ type: 'failed', level, title: `The call to ${name} failed`, detail: error, site }]
    }
    if (!OUT_OF_TOKENS.includes(finishReason)) return []
    const title = `The answer of ${name} was cut off at its token limit`
    return [{ type: 'token-limit', level: 'warn', title, site }]
  })
}
