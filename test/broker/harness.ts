import { createBroker } from 'hono-lantern/broker'
import { onTestFinished } from 'vitest'

/** A broker of the registrations, whose log lines are kept in `logged`. */
export function brokerOf(registrations, options = {}) {
  const logged = []
  const keep = (level) => (fields, message) => logged.push({ level, message, ...fields })
  const logger = {
    debug: keep('debug'),
    info: keep('info'),
    warn: keep('warn'),
    error: keep('error'),
  }
  const broker = createBroker({ logger, ...options })
  for (const registration of registrations) broker.register(registration)
  onTestFinished(() => broker.close())
  return Object.assign(broker, { logged })
}

/** The names of the events that fire from now on. */
export function eventsOf(broker, pattern = '*') {
  const names = []
  broker.events.on(pattern, (event) => void names.push(event.name))
  return names
}

export const tick = () => new Promise((resolve) => setImmediate(resolve))

export const failureOf = (promise) =>
  promise.then(
    (answer) => Promise.reject(new Error(`It answered ${JSON.stringify(answer)}.`)),
    (error) => error,
  )
