import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { expect, onTestFinished, test } from 'vitest'
import { packageFolder } from '../../support/packages.ts'
import { describeWith, startPostgres } from '../../support/services.ts'
import { runNode, writeApp } from './app-process.ts'

const SCHEMA = `generator client {
  provider = "prisma-client"
  output = "generated"
  moduleFormat = "esm"
}
datasource db {
  provider = "postgresql"
}
model artist {
  id Int @id
  albums album[]
}
model album {
  id Int @id
  by Int
  artist artist @relation(fields: [by], references: [id])
}`

const MAIN = `import { PrismaPg } from '@prisma/adapter-pg'
import { print, start } from 'hono-lantern'
import { PrismaClient } from './client.mjs'
const prisma = new PrismaClient({ adapter: new PrismaPg({ connectionString: process.argv[2] }) })
const report = start()
await prisma.$executeRawUnsafe('CREATE TABLE artist AS SELECT generate_series(1, 5) AS id')
await prisma.$executeRawUnsafe('CREATE TABLE album AS SELECT id, id AS by FROM artist')
async function find(id) {
  return await prisma.artist.findUnique({ where: { id } }) // find
}
const { db } = (await report.profile(async () => {
  for (let id = 1; id <= 5; id++) await find(id) // loop
  await prisma.artist.findMany({ include: { albums: true } }) // include
  await prisma.$transaction([prisma.album.count(), prisma.artist.count()]) // list
  await prisma.$transaction(async (inside) => { // callback
    await inside.album.deleteMany({ where: { id: 0 } }) // inside
  })
  await prisma.$queryRaw\`SELECT 1\` // raw
  await prisma.$extends({}).album.findFirst() // extended
})).collectors
const spans = []
globalThis.V7_PRISMA_INSTRUMENTATION = { helper: {
  isEnabled: () => true, getTraceParent() {}, getActiveContext() {},
  runInChildSpan: (span, work) => (spans.push(span.name), work()),
} }
const traced = (await report.profile(() => find(1))).collectors.db
print({ db, traced, spans })
process.exit()`

const markAt = (site) => /\/\/ (\w+)$/.exec(MAIN.split('\n')[site?.line - 1])?.[1]

describeWith('postgres', 'Prisma 7 with adapter-pg', () => {
  test("has the user's line on every statement, also beside the app's own tracing", async () => {
    const server = await startPostgres()
    onTestFinished(() => server.stop())
    const links = ['@prisma/client', '@prisma/adapter-pg']
    const folder = await writeApp({ 'schema.prisma': SCHEMA, 'main.mjs': MAIN }, { links })
    // Generating needs no schema engine, but the command would download one unless it is given a path.
    const env = {
      ...process.env,
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      CHECKPOINT_DISABLE: '1',
    }
    const cli = join(packageFolder('prisma'), 'build/index.js')
    await promisify(execFile)(process.execPath, [cli, 'generate'], { cwd: folder, env })
    await build({
      entryPoints: [join(folder, 'generated/client.ts')],
      outfile: join(folder, 'client.mjs'),
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
    })
    const { printed, warnings } = await runNode(['main.mjs', server.url], folder)
    const { db, traced, spans } = printed
    expect(db.queries.map(({ site }) => markAt(site)).join(' ')).toBe(
      `${'find '.repeat(5)}include include list list list list callback inside callback raw extended`,
    )
    expect(db.findings).toMatchObject([{ type: 'n+1', count: 5 }])
    expect(markAt(db.findings[0].callers[0])).toBe('loop')
    expect(markAt(traced.queries[0].site)).toBe('find')
    expect(spans).toEqual(expect.arrayContaining(['operation', 'db_query']))
    expect(warnings).toEqual([])
  })
})
