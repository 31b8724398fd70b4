import { once } from 'node:events'
import { createServer } from 'node:http'
import { brotliCompressSync, createGzip, deflateSync, gzipSync } from 'node:zlib'
import { afterAll, beforeAll } from 'vitest'
import { ANSWERS, eventText } from './model-answers.ts'

export const TOKEN = 'canary-4f9d2b7a61c3'
const PACK = { gzip: gzipSync, br: brotliCompressSync, deflate: deflateSync }
const JSON_TYPE = { 'content-type': 'application/json' }

/** A model that does what the word after `do:` in its prompt says, and greets the number after it. */
function answerAsModel(api, text, outgoing, held) {
  const request = JSON.parse(text)
  const [, wish, who] = /do:(\w+) (\d+)/.exec(text)
  if (wish === 'refuse') {
    const error = { type: 'invalid_request_error', message: 'No such model' }
    return outgoing.writeHead(400, JSON_TYPE).end(JSON.stringify({ type: 'error', error }))
  }
  const { body, events } = ANSWERS[api]({
    words:
      wish === 'ramble' ? Array(2000).fill('twenty letters long ') : ['Hello ', `wörld ${who}`],
    usesTool: wish === 'tool' && !text.includes('sunny'),
    input: 100 + Number(who),
    output: 7,
    withUsage: request.stream_options?.include_usage === true,
  })
  const isPacked = wish === 'ramble'
  const type = request.stream ? 'text/event-stream' : 'application/json'
  outgoing.writeHead(200, { 'content-type': type, ...(isPacked && { 'content-encoding': 'gzip' }) })
  const sink = isPacked ? createGzip() : outgoing
  if (isPacked) sink.pipe(outgoing)
  if (!request.stream) return sink.end(JSON.stringify(body))
  const texts = events.map((event) => eventText(event))
  const failure = { type: 'error', error: { type: 'overloaded_error', message: 'Overloaded' } }
  if (wish === 'break') return sink.end(texts.slice(0, 3).join('') + eventText(failure))
  sink.write(texts.slice(0, 3).join(''))
  const finish = () => sink.end(texts.slice(3).join(''))
  if (wish === 'hold') held.push(finish)
  else finish()
}

/** A server for the app under test to call, with a model under `/v1`. */
export function useUpstream() {
  const held = []
  const upstream = { url: '', release: () => held.splice(0).map((finish) => finish()) }
  const server = createServer(async (incoming, outgoing) => {
    const sent = Buffer.concat(await incoming.toArray().catch(() => []))
    const [, route, ...rest] = incoming.url.split(/[/?]/)
    if (route === 'v1') answerAsModel(rest.at(-1), `${sent}`, outgoing, held)
    else if (route === 'gateway') answerAsModel('completions', `${sent}`, outgoing, held)
    else if (route === 'token') {
      const body = JSON.stringify({ id: 'x'.repeat(20_000), access_token: TOKEN })
      outgoing.writeHead(200, { ...JSON_TYPE, 'content-encoding': rest[0] })
      outgoing.end(PACK[rest[0]](body))
    } else if (route === 'hop') outgoing.writeHead(302, { location: '/text' }).end()
    else if (route === 'endless') outgoing.writeHead(200, JSON_TYPE).write('part')
    else if (route === 'cut') outgoing.write('part', () => incoming.socket.end())
    else if (route === 'empty') outgoing.writeHead(200, JSON_TYPE).end()
    else if (route === 'large')
      outgoing.setHeader('content-type', 'text/plain').end('x'.repeat(3e6))
    else if (route === 'text') outgoing.setHeader('content-type', 'text/plain').end('héllo')
    else
      outgoing.setHeader('content-type', incoming.headers['content-type'] ?? 'text/plain').end(sent)
  })
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening')
    upstream.url = `http://127.0.0.1:${server.address().port}`
  })
  afterAll(() => server.close().closeAllConnections())
  return upstream
}
