import { AsyncLocalStorage } from 'node:async_hooks'
import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { Queue } from 'bullmq'
import { bullQueue, currentCommand, UnsupportedContextError } from 'hono-lantern/broker'
import { Redis } from 'ioredis'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { redisConnection } from '../../src/broker/queue/redis-connection.ts'
import { describeWith, startRedis } from '../support/services.ts'
import { fixture } from './compilers.ts'
import { brokerOf, tick } from './harness.ts'

async function working(service, options) {
  const broker = brokerOf(
    [{ name: 'mail', service, operations: { send: { contexts: ['cli'] } } }],
    options,
  )
  const failures = []
  broker.events.on('failed.mail.*', (event) => void failures.push(event))
  await broker.work()
  return Object.assign(broker, { failures })
}

function anyQueue(optionsOf) {
  it('runs a job later, with its context and identity, and with nothing else of its caller', async () => {
    const request = new AsyncLocalStorage()
    const ran = []
    const send = () => void ran.push({ ...currentCommand(), request: request.getStore() })
    const signUp = () => broker.queue('Mail', 'send', ['a', undefined, { b: null }])
    const broker = await request.run('request', () => working({ send, signUp }, optionsOf()))
    const id = await request.run('request', () =>
      broker.service('mail').withIdentity({ id: 7 }).signUp(),
    )
    expect(id).toMatch(/^[\da-f-]{36}$/)
    await broker.queue('mail', 'send', [], { context: 'cli', delayMs: 20 })
    const call = { service: 'mail', operation: 'send', request: undefined }
    await expect
      .poll(() => ran)
      .toEqual([
        { ...call, args: ['a', undefined, { b: null }], context: 'native', identity: { id: 7 } },
        { ...call, args: [], context: 'cli', identity: undefined },
      ])
  })

  it('tries again, and reports the last failure once', async () => {
    const error = new Error('No route to the mail server.')
    const send = vi.fn().mockRejectedValue(error)
    const broker = await working({ send }, optionsOf())
    const id = await broker.queue('mail', 'send', ['a'], { attempts: 3, backoffMs: 5 })
    await expect.poll(() => broker.failures).toHaveLength(1)
    await broker.close()
    expect(send).toHaveBeenCalledTimes(3)
    expect(broker.failures).toMatchObject([{ error, args: ['a'], job: { id, attempts: 3 } }])
    expect(broker.logged.map(({ level, attempt, err }) => [level, attempt, err])).toEqual([
      ['warn', 1, error],
      ['warn', 2, error],
      ['error', 3, error],
    ])
  })

  it('reports a job that nobody answers, or that throws no Error', async () => {
    const broker = await working({ send: () => Promise.reject(), native() {} }, optionsOf())
    await broker.queue('mail', 'native', [], { context: 'cli' })
    await broker.queue('mail', 'send', [])
    await expect
      .poll(() => broker.failures.map(({ error }) => error))
      .toEqual([expect.any(UnsupportedContextError), undefined])
  })

  it('lets a running job finish as it closes, and then takes no more', async () => {
    const steps = []
    let finish
    const send = () =>
      new Promise((resolve) => (finish = resolve)).then(() => steps.push('finished'))
    const broker = await working({ send }, optionsOf())
    await broker.queue('mail', 'send', [])
    await expect.poll(() => finish).toBeDefined()
    const closing = broker.close().then(() => steps.push('closed'))
    await tick()
    finish()
    await closing
    expect(steps).toEqual(['finished', 'closed'])
    await expect(broker.queue('mail', 'send', [])).rejects.toThrow('is closed')
  })
}

describe('in process', () => {
  anyQueue(() => ({}))

  it('does not run a job before its caller has gone on', async () => {
    const send = vi.fn()
    const broker = await working({ send })
    await broker.queue('mail', 'send', [])
    expect(send).not.toHaveBeenCalled()
    await broker.close()
    expect(send).toHaveBeenCalledOnce()
  })

  it('reports a job that is not due when it closes', async () => {
    const broker = await working({ send() {} })
    await broker.queue('mail', 'send', [], { delayMs: 3_600_000 })
    await broker.close()
    expect(broker.failures[0].error.message).toContain('closed before the job was due')
  })

  it('gives up on a job that hangs as it closes, and names it', async () => {
    const broker = await working({ send: () => new Promise(() => {}) }, { closeTimeoutMs: 10 })
    const id = await broker.queue('mail', 'send', [])
    await broker.close()
    expect(broker.logged).toMatchObject([
      { job: id, message: expect.stringContaining('outcome is unknown') },
    ])
  })

  it('reads a Redis URL itself, since early releases of BullMQ ignore one', () => {
    expect(redisConnection('rediss://ada:p%40ss@[::1]:6380/2?family=6&keyPrefix=a:')).toEqual({
      options: {
        host: '::1',
        port: 6380,
        db: 2,
        username: 'ada',
        password: 'p@ss',
        tls: {},
        family: 6,
      },
      prefix: 'a:bull',
    })
  })

  it('refuses wrong options', async () => {
    const broker = brokerOf([])
    await expect(broker.queue('a', 'b', [], { delay: 5 })).rejects.toThrow(
      'Did you mean "delayMs"?',
    )
    await expect(broker.queue('a', 'b', [], { delayMs: 2 ** 31 })).rejects.toThrow('whole number')
    expect(() => bullQueue({ connection: undefined })).toThrow('redis:// URL')
  })
})

describeWith('redis', 'on Redis', () => {
  let redis
  beforeAll(async () => {
    redis = await startRedis()
  })
  afterAll(() => redis.stop())

  const on = (name, more = {}) => ({ queue: bullQueue({ connection: redis.url, name, ...more }) })

  function inspector(name) {
    const queue = new Queue(name, { connection: { url: redis.url } })
    onTestFinished(() => queue.close())
    return queue
  }

  /** Starts a worker in another process, and kills it in the middle of the next job. */
  async function loseWorker(name) {
    const args = ['--import', 'tsx', fixture('stuck-worker.ts'), redis.url, name]
    const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] })
    onTestFinished(() => void child.kill('SIGKILL'))
    const [said] = await once(child.stdout, 'data')
    child.kill('SIGKILL')
    await once(child, 'exit')
    return `${said}`.trim()
  }

  anyQueue(() => on(randomUUID()))

  it('tries again under a keyPrefix', async () => {
    const send = vi.fn().mockRejectedValueOnce(new Error('Once.'))
    const broker = await working(
      { send },
      on('prefixed', { connection: { url: redis.url, keyPrefix: 'app:' } }),
    )
    await broker.queue('mail', 'send', [], { attempts: 2, backoffMs: 5 })
    await expect.poll(() => send.mock.calls).toHaveLength(2)
  })

  it('says that the outcome is unknown if Redis goes silent with the job', async () => {
    const broker = brokerOf([], on('paused', { timeoutMs: 1000 }))
    await vi.waitFor(() => broker.queue('mail', 'send', []), { timeout: 15_000 })
    const admin = new Redis(redis.url)
    onTestFinished(() => admin.disconnect())
    await admin.call('CLIENT', 'PAUSE', 30_000, 'WRITE')
    const error = await broker.queue('mail', 'send', []).catch((thrown) => thrown)
    await admin.call('CLIENT', 'UNPAUSE')
    expect(error.message).toContain('outcome is unknown')
    const queue = inspector('paused')
    await expect.poll(() => queue.getJobState(error.jobId)).toBe('waiting')
  })

  it('gives the job of a killed worker to another', async () => {
    await brokerOf([], on('killed')).queue('mail', 'send', ['ada'], { identity: 'root' })
    expect(await loseWorker('killed')).toBe('sending to ada')
    const ran = []
    const broker = await working(
      { send: () => void ran.push(currentCommand()) },
      on('killed', { stalledMs: 500 }),
    )
    await expect.poll(() => ran).toMatchObject([{ args: ['ada'], identity: 'root' }])
    expect(broker.failures).toEqual([])
  })

  it('reports and keeps a job that loses every worker', async () => {
    const id = await brokerOf([], on('poison')).queue('mail', 'send', ['ada'])
    await Promise.all([1, 2, 3, 4].map(() => loseWorker('poison')))
    const broker = await working({ send() {} }, on('poison', { stalledMs: 500 }))
    await expect
      .poll(() => broker.failures)
      .toMatchObject([{ job: { id }, error: { message: expect.stringContaining('stalled') } }])
    expect(await inspector('poison').getJobState(id)).toBe('failed')
  })

  it("keeps a failed job in Redis, and reports one that is not a broker's", async () => {
    const broker = await working({ send: () => Promise.reject(new Error('Bounced.')) }, on('kept'))
    const queue = inspector('kept')
    const id = await broker.queue('mail', 'send', [])
    await queue.add('foreign', { a: 1 })
    await expect.poll(() => queue.getFailedCount()).toBe(2)
    expect((await queue.getJob(id)).failedReason).toBe('Bounced.')
    expect(broker.logged.at(-1).message).toContain("is not a broker's")
  })

  it.each([[new Set([1])], [() => {}], [1n], [Number.NaN]])(
    'refuses the argument %s',
    async (arg) => {
      await expect(brokerOf([], on('lossy')).queue('mail', 'send', [{ arg }])).rejects.toThrow(
        'Pass plain data',
      )
    },
  )

  it('fails while Redis is down, recovers with it, and closes without it', async () => {
    let own = await startRedis()
    onTestFinished(() => own.stop())
    const queue = () => ({ queue: bullQueue({ connection: own.url, timeoutMs: 300 }) })
    const send = vi.fn()
    await own.stop()
    const broker = await working({ send }, queue())
    await expect(broker.queue('mail', 'send', ['refused'])).rejects.toThrow(
      /did not take the job mail.send.*ECONNREFUSED/,
    )
    own = await startRedis(own.port)
    await vi.waitFor(() => broker.queue('mail', 'send', ['taken']), { timeout: 15_000 })
    await expect.poll(() => send.mock.calls[0]).toEqual(['taken'])
    await own.stop()
    await expect(broker.queue('mail', 'send', ['refused'])).rejects.toThrow('did not take the job')
    await broker.close()
  })
})
