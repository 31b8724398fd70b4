import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf } from '../report/format.ts'
import { UsageError } from './command.ts'

const ANSWER_MS = 30_000
export const RETRY_MS = 100

/** Nothing accepted the connection, so the request was not sent. */
export class ServerDown extends Error {}

/** The connection was accepted, but no response came. */
export class NoAnswer extends Error {}

/** From `-H` flags. An error does not quote the value, which may be a secret. */
export function parseHeaders(lines: string[] = []): Headers {
  const headers = new Headers()
  for (const line of lines) {
    try {
      const [, name = '', value = ''] = /^([^:]+):(.*)$/s.exec(line) ?? []
      headers.append(name.trim(), value.trim())
    } catch {
      throw new UsageError('A header must look like "Name: value", on one line.')
    }
  }
  return headers
}

/**
 * `fetch` with clear errors. It follows no redirect, which could lead to another host. A server
 * that is restarting gets `waitMs` to listen again.
 */
export async function send(url: string, waitMs: number, init: RequestInit = {}): Promise<Response> {
  const { origin } = new URL(url)
  const deadline = performance.now() + waitMs
  for (;;) {
    const signal = AbortSignal.timeout(ANSWER_MS)
    try {
      return await fetch(url, { ...init, redirect: 'manual', signal })
    } catch (fault) {
      if (signal.aborted)
        throw new NoAnswer(`${origin} did not answer within ${ANSWER_MS / 1000} s.`)
      const cause = Object(fault).cause ?? fault
      if (!/refused/i.test(`${Object(cause).code}`)) {
        throw new NoAnswer(`${origin} gave no answer: ${messageOf(cause)}`)
      }
      if (performance.now() > deadline) {
        throw new ServerDown(
          `Nothing is listening at ${origin}. Start the app, or give its address with --url. If it is slow to start, raise --wait.`,
        )
      }
      await sleep(RETRY_MS)
    }
  }
}
