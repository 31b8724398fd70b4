import type { Runtime } from '../types.ts'
import { bindingsOf, variables } from './bindings.ts'
import { bodies } from './bodies.ts'
import { connectionOf } from './connection.ts'
import { LiveSocket } from './live-socket.ts'
import { stack } from './stack.ts'
import { startTimer } from './timers.ts'

/** Cloudflare Workers, as `wrangler dev` and Miniflare run them. */
export const runtime: Runtime = {
  name: 'workerd',
  version: undefined,
  environment: variables,
  // A deployed Worker has no NODE_ENV either, so only a bundler's own word counts as development.
  nodeEnv: () => process.env.NODE_ENV || 'undefined',
  defaultStore: 'cache',
  startsAtFirstRequest: true,
  isolatesRequests: true,
  bindingsOf,
  connectionOf,
  responseParts: () => undefined,
  bodies,
  tagOutgoingRequests: () => () => {},
  createLiveTransport: (feed) => new LiveSocket(feed),
  afterResponse: (work) => void startTimer(work),
  memory: { unavailable: 'A Worker cannot read the size of its own heap.' },
  sampler: {
    unavailable: "A Worker cannot sample its own CPU. Use the profiler in wrangler's DevTools.",
  },
  inspector: { unavailable: 'A Worker cannot open its own inspector.' },
  stack,
}
