import type { ProfileSummary } from '../../profiler/profile.ts'
import { describeChanges, isWorse } from '../../report/changes/index.ts'
import { formatCount, messageOf, plural } from '../../report/format.ts'
import { MAX_REPORT_LENGTH, truncateList } from '../../report/markdown/budget.ts'
import { requestName, shortId } from '../../report/markdown/report.ts'
import { inline, word } from '../../report/markdown/text.ts'
import { relativePath } from '../../report/paths.ts'
import { selectProfiles } from '../../server/api/filters.ts'
import { baselinesOf } from '../baselines.ts'
import { type Command, UsageError } from '../command.ts'
import { parseHeaders } from '../http.ts'
import { headerNames, type Recheck, recheck } from '../recheck.ts'
import { type AppStart, awaitRestart } from '../restart.ts'

interface Input {
  header?: string[]
  path?: string
  limit?: number
  accept?: boolean
}

type Row = Recheck & { before: ProfileSummary }

function lineOf({ before, after, changes, skipped, sentWithout = [] }: Row): string {
  const name = requestName(before)
  if (skipped) return `- Skipped ${name}: ${skipped}`
  const notes = [
    sentWithout.length > 0 && `sent without its masked ${headerNames(sentWithout)}`,
    after && `\`compare ${shortId(before.id)} ${shortId(after)}\``,
  ].filter(Boolean)
  const label = isWorse(changes) ? '**Worse**' : 'Changed'
  return `- ${label} ${name}: ${describeChanges(changes)}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`
}

/** `lastRuns` has the time at which each request last ran. */
function restartNote(start: AppStart | undefined, lastRuns: number[], root: string): string[] {
  if (!start) {
    return [
      "It is not known whether the app has restarted. If Lantern's path is not /_lantern, end `--url` with it.",
    ]
  }
  if (start.staleFile) {
    return [
      `**The app is running old code:** ${word(relativePath(start.staleFile, root))} was saved after it started. Look for an error in its terminal, or restart it.`,
    ]
  }
  const since = lastRuns.filter((time) => start.startedAt <= time).length
  if (since === 0) return []
  return since === lastRuns.length
    ? ['The app has not restarted since the last run.']
    : [`${formatCount(since)} of them had already run since the app restarted.`]
}

function report(rows: Row[], notes: string[]): string {
  const worse = rows.filter(({ changes }) => isWorse(changes))
  const changed = rows.filter((row) => row.changes.length > 0 && !worse.includes(row))
  const skipped = rows.filter((row) => row.skipped)
  const counts = Object.entries({ worse, changed, skipped })
    .filter(([, group]) => group.length > 0)
    .map(([name, group]) => `${group.length} ${name}`)
  const checked = rows.length - skipped.length
  if (checked > 0 && worse.length + changed.length === 0) counts.unshift('no change')
  const summary = [`Checked ${plural(checked, 'request')}: ${counts.join(', ')}.`, ...notes].join(
    ' ',
  )
  const lines = truncateList(
    [...worse, ...changed, ...skipped].map(lineOf),
    MAX_REPORT_LENGTH - summary.length - 2,
    {
      rest: (count) => `${formatCount(count)} more left out: add \`--path\` or \`--json\`.`,
    },
  )
  return lines ? `${lines}\n\n${summary}` : summary
}

export const check: Command<Input> = {
  description:
    'Sends the recent GETs again, and says only what changed. Each is compared with its last run that was not a replay or a check.',
  hasEffects: true,
  parameters: {
    header: { type: 'strings', short: 'H', description: 'A header, as "Name: value". Repeatable.' },
    path: { type: 'string', description: 'Only if the URL, route or operation has this text.' },
    limit: { type: 'number', description: 'How many requests at most. Default 30.' },
    accept: {
      type: 'boolean',
      description: 'The changes are meant: compare with them from now on.',
    },
  },
  async run({ header, path = '', limit = 30, accept = false }, app) {
    if (limit === 0) throw new UsageError('--limit must be 1 or more.')
    const given = parseHeaders(header)
    const history = await app.history()
    const summaries = await app.summaries()
    const { profiles, total } = selectProfiles(baselinesOf(summaries), {
      path,
      limit: `${limit}`,
    })
    if (total === 0) throw new Error('There is no GET request to send again. Make one first.')
    const baselines = await Promise.all(profiles.map(({ id }) => history.get(id)))
    const start = await awaitRestart(
      app,
      baselines.filter((profile) => profile !== undefined),
    )
    const options = { given, accept, summaries }
    const rows: Row[] = []
    for (const [index, before] of profiles.entries()) {
      const profile = baselines[index]
      try {
        const expired = { changes: [], skipped: 'its profile has expired' }
        rows.push({ before, ...(profile ? await recheck(app, profile, options) : expired) })
      } catch (fault) {
        // If an earlier request has brought the server down, that one is the news.
        if (!rows.some(({ after, skipped }) => !after && !skipped)) throw fault
        const skipped = inline(messageOf(fault))
        rows.push(
          ...profiles.slice(rows.length).map((rest) => ({ before: rest, changes: [], skipped })),
        )
        break
      }
    }
    const accepted = accept && rows.some(({ after, changes }) => after && changes.length > 0)
    const worse = rows.some(({ after, changes }) => isWorse(changes) && !(accept && after))
    const omitted = total - rows.length
    const lastRuns = profiles.map(
      ({ id }) => summaries.find((run) => id === (run.replayOf ?? run.id))?.startedAt ?? 0,
    )
    const notes = [
      ...restartNote(start, lastRuns, history.root),
      ...(accepted ? ['The changes are accepted.'] : []),
      ...(omitted > 0 ? [`${formatCount(omitted)} older left out: raise \`--limit\`.`] : []),
    ]
    const requests = rows.map(({ before: { id, method, url }, ...result }) => ({
      method,
      url,
      before: id,
      ...result,
    }))
    const staleFile = start?.staleFile
    const failed = worse || staleFile !== undefined || rows.every(({ skipped }) => skipped)
    return { text: report(rows, notes), data: { worse, staleFile, omitted, requests }, failed }
  },
}
