import { warnOnce } from '../profiler/faults.ts'
import { runtime } from '../runtime/index.ts'

/** The values of `NODE_ENV` under which nobody expects a toolbar, so no warning is printed. */
const QUIET = ['production', 'test']

/** `set NODE_ENV=development && node …` on Windows leaves a space at the end of the value. */
export function isDevelopment(): boolean {
  const environment = runtime.nodeEnv()
  return !environment || environment.trim() === 'development'
}

/** Says why Lantern is off, where `NODE_ENV` may well have been meant as development. */
export function explainEnvironment(): void {
  const environment = runtime.nodeEnv() ?? ''
  if (isDevelopment() || QUIET.includes(environment.trim())) return
  warnOnce(
    `Off, because NODE_ENV is "${environment}". Set NODE_ENV=development, or pass the enabled option: true turns it on, and false ends this message.`,
  )
}
