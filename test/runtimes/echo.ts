import { once } from 'node:events'
import { WebSocket } from 'ws'

/** What the app's own websocket at /echo answers to a message. */
export async function echo(server, message) {
  const socket = new WebSocket(`ws://127.0.0.1:${server.port}/echo`)
  await once(socket, 'open')
  socket.send(message)
  const [answer] = await once(socket, 'message')
  socket.terminate()
  return String(answer)
}
