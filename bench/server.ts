import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { createApp } from './apps.ts'
import type { Reading, Variant } from './protocol.ts'

assert.match(import.meta.resolve('hono-lantern'), /\/dist\//, 'It must run the built package')
const { app, settle } = await createApp(process.argv[2] as Variant)

const options = { fetch: app.fetch, hostname: '127.0.0.1', port: 0 }
if (process.versions.bun) process.send?.(Reflect.get(globalThis, 'Bun').serve(options).port)
else (await import('@hono/node-server')).serve(options, ({ port }) => process.send?.(port))

process.on('message', async (withHeap) => {
  // The last requests are collected just after their responses.
  await sleep(30)
  const recorded = await settle()
  const { user, system } = process.cpuUsage()
  const reading: Reading = { cpuUs: user + system, recorded }
  if (withHeap) {
    globalThis.gc?.()
    // Dead buffers are freed on another thread, and are counted until the next collection.
    await sleep(100)
    globalThis.gc?.()
    const { heapUsed, arrayBuffers } = process.memoryUsage()
    reading.heapBytes = heapUsed + arrayBuffers
  }
  process.send?.(reading)
})
process.on('disconnect', () => process.exit())
