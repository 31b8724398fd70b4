import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { freePort } from '../support/free-port.ts'
import { ROOT, runNode, scratchFolder } from './programs.ts'

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8')

const SOURCE = fixture('albums.ts')
const LOOP = /^async function tracksOf.*?^}$/ms
const FIX = `async function tracksOf(ids: number[]) {
  const sql = 'select * from tracks where album_id in (select value from json_each(?))'
  return (await db.execute(sql, [JSON.stringify(ids)])).rows
}`

/** A project of its own, under `tsx watch` as Hono's starter has it. */
async function watchProject(source) {
  const project = scratchFolder('story')
  const write = (name, text) => writeFileSync(join(project.path, name), text)
  // The default store keeps its files in the nearest node_modules.
  mkdirSync(join(project.path, 'node_modules'))
  write('package.json', '{ "name": "albums", "type": "module" }')
  write('tsconfig.json', '{ "extends": "../../tsconfig.json", "include": ["."] }')
  write('albums.ts', source)
  const tsx = join(ROOT, 'node_modules/tsx/dist/cli.mjs')
  // An installed Lantern is in node_modules, where nothing is watched. Nor is this checkout.
  const unwatched = ['src', 'collectors', 'dist'].map((name) => `--exclude=${ROOT}${name}/**`)
  const watcher = runNode([tsx, 'watch', ...unwatched, 'albums.ts'], {
    cwd: project.path,
    // The app must come back on the same port, so 0 will not do.
    env: { PORT: String(await freePort()) },
  })
  let starts = 1
  return {
    url: await watcher.address(),
    /** Edits the code, and waits for the watcher to start the server again. */
    async save(edited) {
      write('albums.ts', edited)
      await watcher.address(++starts)
    },
    async stop() {
      await watcher.stop()
      project.remove()
    },
  }
}

/** An app with an N+1. */
export async function startAlbums() {
  const app = await watchProject(SOURCE)
  return { ...app, fix: () => app.save(SOURCE.replace(LOOP, FIX)) }
}

/** A healthy app. `broken` is its source with an N+1, a lost field and a route that throws. */
export async function startLibrary() {
  const healthy = fixture('library.ts')
  const broken = healthy
    .replace(/.*rows: artists.*\n/, '')
    .replace(
      /artists\.find.*/,
      "(await db.execute('select * from artists where id = ?', [id])).rows[0]",
    )
    .replace("email: 'ada@example.com', ", '')
    .replace('queue.tracks.length', 'queue.songs.length')
  return { ...(await watchProject(healthy)), healthy, broken }
}
