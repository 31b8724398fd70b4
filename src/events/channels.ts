import { type Channel, channel } from 'node:diagnostics_channel'

/** A diagnostics channel whose messages have one type. */
export interface TypedChannel<Message> extends Pick<Channel, 'name' | 'hasSubscribers'> {
  publish(message: Message): void
  /** Returns the function that unsubscribes. */
  listen(listener: (message: Message) => void): () => void
}

/**
 * The broker and the MVC layer reach the profiler only through these. Without a subscriber they cost
 * nothing, as long as the publisher checks `hasSubscribers` before it builds a message.
 */
export function typedChannel<Message>(topic: string): TypedChannel<Message> {
  const inner = channel(`hono-lantern:${topic}`)
  return {
    name: inner.name,
    get hasSubscribers() {
      // A method in workerd, at some compatibility dates.
      const has = inner.hasSubscribers as boolean | (() => boolean)
      return typeof has === 'function' ? has.call(inner) : has
    },
    publish: (message) => inner.publish(message),
    listen(listener) {
      const onMessage = (message: unknown): void => listener(message as Message)
      inner.subscribe(onMessage)
      return () => void inner.unsubscribe(onMessage)
    },
  }
}
