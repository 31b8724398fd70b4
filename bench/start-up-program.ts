const started = performance.now()
await import('hono')
const hasHono = performance.now()
const { lantern } = await import('hono-lantern')
lantern()
const hasLantern = performance.now()
process.stdout.write(JSON.stringify([hasHono - started, hasLantern - hasHono]))

export {}
