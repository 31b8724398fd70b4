import type { DbData } from '../../../collectors/db/data.ts'
import { Empty, Finding, html, type View } from '../../kit/index.ts'

type Props = Pick<DbData, 'unread'>

/** The libraries whose queries are missing, each with what to change. */
export function Unread({ unread = [] }: Props): View {
  return unread.map(
    ({ library, message }) =>
      html`<${Finding} status="warn" title=${`Not listed: ${library}`}>${message}<//>`,
  )
}

export function NoQueries({ unread }: Props): View {
  if (unread?.length) {
    return html`<${Unread} unread=${unread} />
      <${Empty} icon="db" title="No queries were seen">The request may still have run some.<//>`
  }
  return html`<${Empty} icon="db" title="No queries">
    Statements sent through pg, postgres.js, mysql2, better-sqlite3, node:sqlite, @libsql/client or PGlite show here with no set-up. For a bundled driver, call <code>watchDatabase(client)</code>; for any other, <code>recordQuery()</code>.
  <//>`
}
