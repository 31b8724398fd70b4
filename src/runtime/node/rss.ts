import { closeSync, openSync, readSync } from 'node:fs'
import { sharedReading } from '../reading.ts'

const text = Buffer.alloc(128)
/** `undefined` until it is first needed, and `null` where there is no such file. */
let statm: { descriptor: number; pageSize: number } | null | undefined

function residentPages(descriptor: number): number {
  const length = readSync(descriptor, text, 0, text.length, 0)
  return Number(text.toString('latin1', 0, length).split(' ', 2)[1])
}

function open(): typeof statm {
  try {
    const descriptor = openSync('/proc/self/statm', 'r')
    // Node does not tell the page size, but it is the power of two that makes the figures agree.
    const pageSize =
      2 ** Math.round(Math.log2(process.memoryUsage.rss() / residentPages(descriptor)))
    if (Number.isFinite(pageSize)) return { descriptor, pageSize }
    closeSync(descriptor)
  } catch {
    // This is not Linux, or the file may not be read.
  }
  return null
}

/** On Linux, `memoryUsage.rss()` opens and parses a long file. Keeping `statm` open is cheaper. */
export const readRss = sharedReading(() => {
  if (statm === undefined) statm = open()
  return statm ? residentPages(statm.descriptor) * statm.pageSize : process.memoryUsage.rss()
})

export function closeRss(): void {
  if (statm) closeSync(statm.descriptor)
  statm = undefined
}
