import { type Command, UsageError } from '../command.ts'
import { parseHeaders } from '../http.ts'
import { profileResult } from './show.ts'

interface Input {
  method?: string
  path: string
  header?: string[]
  data?: string
}

export const request: Command<Input> = {
  description: 'Sends a request to the app, and shows its profile.',
  hasEffects: true,
  parameters: {
    method: {
      type: 'string',
      position: 'optional',
      description: 'Default: GET, or POST with a body.',
    },
    path: { type: 'string', position: 'required', description: 'Such as /albums?page=2.' },
    header: { type: 'strings', short: 'H', description: 'A header, as "Name: value". Repeatable.' },
    data: {
      type: 'string',
      short: 'd',
      description: 'The body: JSON, or else a URL-encoded form.',
    },
  },
  async run({ path, header, data, ...input }, app) {
    const method = input.method?.toUpperCase() ?? (data === undefined ? 'GET' : 'POST')
    if (!/^(?!CONNECT$|TRACE$|TRACK$)[A-Z-]+$/.test(method)) {
      throw new UsageError(`"${input.method}" is not a method that can be sent.`)
    }
    if (!path.startsWith('/')) {
      throw new UsageError("The path must start with a slash. The app's address goes in --url.")
    }
    const headers = parseHeaders(header)
    if (data !== undefined) {
      if (method === 'GET' || method === 'HEAD') throw new UsageError(`A ${method} has no body.`)
      // Malformed JSON is sent as JSON too: the app's answer to it may be what is being tried.
      const type = /^\s*[{["]/.test(data) ? 'json' : 'x-www-form-urlencoded'
      if (!headers.has('content-type')) headers.set('content-type', `application/${type}`)
    }
    return profileResult(await app.request(path, { method, headers, body: data }), app)
  },
}
