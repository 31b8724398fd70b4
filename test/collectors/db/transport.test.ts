import { once } from 'node:events'
import { connect, createServer, Socket } from 'node:net'
import mysql from 'mysql2/promise'
import pg from 'pg'
import postgres from 'postgres'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { watchDatabase } from '../../../collectors/db/index.ts'
import { describeWith, startMariadb, startPostgres } from '../../support/services.ts'
import { profiled } from './harness.ts'

/** The address in the app's settings, which its own transport never dials. */
async function decoy() {
  const server = createServer((socket) => {
    address.dialled++
    socket.destroy()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close())
  const address = { dialled: 0, settings: { host: '127.0.0.1', port: server.address().port } }
  return address
}

async function explained(query) {
  const run = await profiled()
  const explanation = await (await run(query)).explain(0)
  // The app's own connection is unharmed.
  await query()
  return explanation
}

const REFUSED = { refused: expect.stringContaining('a stream of its own') }
const PLANNED = { plan: expect.any(Array) }

describeWith('postgres', 'Explain on PostgreSQL', () => {
  let server
  beforeAll(async () => {
    server = await startPostgres()
  })
  afterAll(() => server.stop())

  const login = { user: 'postgres', database: 'postgres' }
  class Tunnel extends Socket {
    connect() {
      return super.connect(server.port, '127.0.0.1')
    }
  }
  const patched = () => Object.assign(new Socket(), { connect: Tunnel.prototype.connect })
  const same = (stream) => () => stream

  test.each([
    ['a pool with a factory', pg.Pool, () => () => new Tunnel(), PLANNED],
    ['a pool with one stream', pg.Pool, () => new Tunnel(), REFUSED],
    ['a pool whose factory has one stream', pg.Pool, () => same(new Tunnel()), REFUSED],
    ['a client with a factory', pg.Client, () => () => new Tunnel(), REFUSED],
    ['a client with a changed socket', pg.Client, () => patched, REFUSED],
  ])("pg: %s goes the app's way, or not at all", async (_, Class, stream, expected) => {
    const address = await decoy()
    const client = new Class({ ...login, ...address.settings, stream: stream() })
    if (Class === pg.Client) await client.connect()
    onTestFinished(() => client.end())
    expect(await explained(() => client.query('SELECT 1'))).toEqual(expected)
    expect(address.dialled).toBe(0)
  })

  test("postgres.js: through the app's socket function", async () => {
    const address = await decoy()
    const socket = async () => {
      const opened = connect(server.port, '127.0.0.1')
      await once(opened, 'connect')
      return opened
    }
    const sql = watchDatabase(postgres({ ...login, ...address.settings, socket }))
    onTestFinished(() => sql.end())
    expect(await explained(() => sql`SELECT 1`)).toEqual(PLANNED)
    expect(address.dialled).toBe(0)
  })
})

describeWith('mariadb', 'Explain on MySQL', () => {
  let server
  beforeAll(async () => {
    server = await startMariadb()
  })
  afterAll(() => server.stop())

  const dial = () => connect(server.port, '127.0.0.1')
  const same = (stream) => () => stream

  test.each([
    ['a factory', () => dial, PLANNED],
    ['one stream', dial, REFUSED],
    ['a factory with one stream', () => same(dial()), REFUSED],
  ])("mysql2: %s goes the app's way, or not at all", async (_, stream, expected) => {
    const address = await decoy()
    const client = await mysql.createConnection({
      user: 'root',
      ...address.settings,
      stream: stream(),
    })
    onTestFinished(() => client.end())
    expect(await explained(() => client.query('SELECT 1'))).toEqual(expected)
    expect(address.dialled).toBe(0)
  })
})
