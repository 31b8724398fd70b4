import { upgradeWebSocket } from '@hono/node-server'
import type { MiddlewareHandler } from 'hono'
import { HTTPException } from 'hono/http-exception'
import type { WSContext } from 'hono/ws'
import type { CommunityBroker } from '../services.ts'
import { memberOf } from '../users/session.ts'

export const CHAT_PATH = '/chat'

/** One room for everyone. A message that has `#12` in it also gets that picture's title. */
export function chat(broker: CommunityBroker): MiddlewareHandler {
  const room = new Set<WSContext>()
  function say(name: string, text: string): void {
    for (const socket of room) socket.send(JSON.stringify({ name, text }))
  }
  const describe = (id: string): Promise<string> =>
    broker
      .service('picture')
      .find(id)
      .then(
        ({ title, author }) => `#${id} is “${title}” by ${author}.`,
        (error: Error) => error.message,
      )

  return upgradeWebSocket((c) => {
    // The CSRF check leaves a GET alone, and any site may open a socket to any other.
    if (c.req.header('origin') !== new URL(c.req.url).origin) throw new HTTPException(403)
    const name = memberOf(c)?.name ?? 'Guest'
    return {
      onOpen: (_, socket) => void room.add(socket),
      onClose: (_, socket) => void room.delete(socket),
      async onMessage({ data }) {
        if (typeof data !== 'string') return
        say(name, data)
        const id = /#(\d+)/.exec(data)?.[1]
        if (id) say('Afterglow', await describe(id))
      },
    }
  })
}
