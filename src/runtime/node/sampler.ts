import type { Profiler, Session } from 'node:inspector'
import { openInspector } from './inspector.ts'

/** Four times as often as V8's default, since many requests last only a few milliseconds. */
const INTERVAL_US = 250

/**
 * Starts V8's sampling profiler, and returns the function that stops it. Each sampler has a session
 * of its own, so neither another request's nor a debugger's is disturbed. No port is opened.
 */
export function startSampler(): () => Profiler.Profile {
  const session = openInspector()
  try {
    post(session, 'Profiler.enable')
    post(session, 'Profiler.setSamplingInterval', { interval: INTERVAL_US })
    post(session, 'Profiler.start')
  } catch (fault) {
    session.disconnect()
    throw fault
  }
  return () => {
    try {
      return (post(session, 'Profiler.stop') as Profiler.StopReturnType).profile
    } finally {
      session.disconnect()
    }
  }
}

/** A session on its own thread answers before `post` returns. */
function post(session: Session, method: string, params: object = {}): unknown {
  let answer: { error: Error | null; result: unknown } | undefined
  session.post(method, params, (error, result) => {
    answer = { error, result }
  })
  if (!answer) throw new Error(`The inspector did not answer ${method}.`)
  if (answer.error) throw answer.error
  return answer.result
}
