import type { ProfileChange } from '../../profiler/profile.ts'
import type { Feed } from '../backend.ts'
import { newestFirst, type RecordHead, readHead } from '../record.ts'
import type { StoreLog } from '../store-log.ts'
import { Connection } from './connection.ts'

const RETRY_MS = 1000
/** After a gap, this many of the latest profiles are announced, in case they were missed. */
const CATCH_UP = 100
const MESSAGE = /^(\S+) (?:clear$|(pinned|unpinned) (.*))/s

interface Source {
  url: string
  channel: string
  /** The sender's name in this store's own messages. */
  self: string
  heads(): Promise<RecordHead[]>
}

/** Reports what other processes publish, and subscribes again whenever the connection is lost. */
export function followChannel(
  source: Source,
  log: StoreLog,
  listener: (change: ProfileChange) => void,
): Feed {
  const connection = new Connection(source.url)
  let timer: NodeJS.Timeout | undefined
  let stopped = false

  function receive(_channel: string, message: string): void {
    const [, sender, state, text] = MESSAGE.exec(message) ?? []
    if (!sender || sender === source.self) return
    const head = text === undefined ? undefined : readHead(text)
    if (!head) listener({ type: 'clear' })
    else if (typeof head === 'string') log.skipped(head)
    else announce({ ...head.summary, pinned: state === 'pinned' })
  }

  function announce(summary: RecordHead['summary']): void {
    if (!stopped) listener({ type: 'profile', id: summary.id, summary })
  }

  async function listen(afterGap: boolean): Promise<void> {
    timer = undefined
    try {
      await connection.use((client) => {
        client.on('message', receive)
        client.on('end', retry)
        return client.subscribe(source.channel)
      })
      const missed = afterGap && !stopped ? await source.heads() : []
      for (const head of missed.sort(newestFirst).slice(0, CATCH_UP).reverse())
        announce(head.summary)
    } catch (fault) {
      if (!stopped) log.failed(fault)
      connection.close()
      retry()
    }
    // It may have been stopped before there was a connection to close.
    if (stopped) connection.close()
  }

  function retry(): void {
    if (!stopped) timer ??= setTimeout(listen, RETRY_MS, true).unref()
  }

  return {
    ready: listen(false),
    stop() {
      stopped = true
      clearTimeout(timer)
      connection.close()
    },
  }
}
