import { channel } from 'node:diagnostics_channel'
import { guarded } from '../../src/authoring/internal.ts'

/** Subscribes to diagnostics channels by name, until the returned function is called. */
export function listen<Message>(listeners: Record<string, (message: Message) => void>): () => void {
  const subscriptions = Object.entries(listeners).map(([name, listener]) => ({
    source: channel(name),
    onMessage: guarded('http', (message: unknown) => listener(message as Message)),
  }))
  for (const { source, onMessage } of subscriptions) source.subscribe(onMessage)
  return () => {
    for (const { source, onMessage } of subscriptions) source.unsubscribe(onMessage)
  }
}
