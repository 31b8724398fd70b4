import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { Agent, get, type IncomingHttpHeaders } from 'node:http'
import type { Reading, Variant } from './protocol.ts'
import { ENVIRONMENT, NODE, type Runtime } from './runtimes.ts'
import { headersFor } from './visitor.ts'

const CONNECTIONS = 10

export interface Answer {
  headers: IncomingHttpHeaders
  size: number
}

/** One variant's server, in a process of its own, since hooks are process-wide. */
export class Subject {
  readonly variant: Variant
  readonly #child: ChildProcess
  readonly #port: number
  readonly #agent = new Agent({ keepAlive: true })

  private constructor(variant: Variant, child: ChildProcess, port: number) {
    this.variant = variant
    this.#child = child
    this.#port = port
  }

  static async start(variant: Variant, runtime: Runtime = NODE): Promise<Subject> {
    const child = fork(new URL('./server.js', import.meta.url), [variant], {
      execPath: runtime.path,
      execArgv: ['--expose-gc'],
      env: ENVIRONMENT,
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    })
    const [port] = await once(child, 'message')
    return new Subject(variant, child, port)
  }

  async read(withHeap = false): Promise<Reading> {
    this.#child.send(withHeap)
    return (await once(this.#child, 'message'))[0]
  }

  /** Sends `count` requests over a few kept-alive connections, and gives the last answer. */
  async load(path: string, count: number): Promise<Answer> {
    const agent = new Agent({ keepAlive: true })
    let left = count
    let last: Answer = { headers: {}, size: 0 }
    const connection = async (): Promise<void> => {
      while (left-- > 0) last = await this.request(path, agent)
    }
    await Promise.all(Array.from({ length: CONNECTIONS }, connection))
    agent.destroy()
    return last
  }

  async profileOf({ headers }: Answer): Promise<import('hono-lantern').Profile> {
    const id = headers['x-lantern-profile']
    return (await fetch(`http://127.0.0.1:${this.#port}/_lantern/api/profiles/${id}`)).json()
  }

  stop(): void {
    this.#agent.destroy()
    this.#child.disconnect()
  }

  request(path: string, agent: Agent = this.#agent): Promise<Answer> {
    const headers = headersFor(path)
    return new Promise((resolve, reject) => {
      get({ host: '127.0.0.1', port: this.#port, path, agent, headers }, (response) => {
        let size = 0
        if (response.statusCode !== 200)
          reject(new Error(`${this.variant} ${path}: ${response.statusCode}`))
        response.on('data', (chunk) => {
          size += chunk.length
        })
        response.on('end', () => resolve({ headers: response.headers, size }))
      }).on('error', reject)
    })
  }
}
