import type { ProfileSummary } from '../../profiler/profile.ts'
import { countFindings, findingsOf } from '../../report/findings.ts'
import { foldedMessages } from '../../report/folding.ts'
import { formatCount, messageOf, plural } from '../../report/format.ts'
import { MAX_REPORT_LENGTH, truncateList } from '../../report/markdown/budget.ts'
import { outcome, shortId } from '../../report/markdown/report.ts'
import { inline, word } from '../../report/markdown/text.ts'
import { siteName, withoutRoot } from '../../report/paths.ts'
import { selectProfiles } from '../../server/api/filters.ts'
import type { History } from '../app.ts'
import { type Command, UsageError } from '../command.ts'

interface Input {
  problems?: boolean
  method?: string
  status?: string
  path?: string
  kind?: string
  fact?: string
  slow?: number
  limit?: number
  offset?: number
}

/** More lines than this cannot fit in a report, so their profiles need not be read. */
const MAX_LINES = 200

const hasProblem = ({ level, status }: ProfileSummary): boolean => level !== 'ok' || status >= 500

function select(all: ProfileSummary[], filters: Omit<Input, 'problems'>) {
  const query = Object.entries(filters).map(([name, value]) => [name, `${value}`])
  try {
    return selectProfiles(all, Object.fromEntries(query))
  } catch (fault) {
    throw new UsageError(messageOf(fault))
  }
}

async function worstFinding(id: string, history: History): Promise<string> {
  const profile = await history.get(id)
  const [worst, ...others] = profile ? findingsOf(profile) : []
  if (!worst) return ''
  const where = worst.site ? ` at ${word(siteName(worst.site, history.root))}` : ''
  const more = others.length > 0 ? ` and ${formatCount(countFindings(others))} more` : ''
  return `: ${inline(withoutRoot(worst.title, history.root), 100)}${where}${more}`
}

async function lineOf(summary: ProfileSummary, history: History, folded = 0): Promise<string> {
  const { id, kind, url, operation, parentId, facts, replayOf } = summary
  const queries = facts.queries ? `, ${plural(Number(facts.queries), 'query', 'queries')}` : ''
  const omitted = facts.omittedMessages
    ? ` (${formatCount(Number(facts.omittedMessages))} not recorded)`
    : ''
  const messages = facts.messages ? `, ${plural(Number(facts.messages), 'message')}${omitted}` : ''
  const problem = hasProblem(summary) ? await worstFinding(id, history) : ''
  // A message with no type is already named by its path.
  const path = operation ? ` ${word(url)}` : ''
  const socket = kind === 'message' && parentId ? `, on socket ${shortId(parentId)}${path}` : ''
  const line = `- ${shortId(id)} ${outcome(summary)}${replayOf ? ' (replay)' : ''}${socket}${messages}${queries}${problem}`
  if (folded === 0) return line
  return `${line}\n  - ${plural(folded, 'message')} with no finding: add \`--kind message\`.`
}

export const list: Command<Input> = {
  description: 'Lists the latest requests, one line each. The newest is first.',
  parameters: {
    problems: { type: 'boolean', description: 'Only those with a finding.' },
    method: { type: 'string', description: 'Only this method.' },
    status: { type: 'string', description: 'Only this status, such as 404 or 5xx.' },
    path: { type: 'string', description: 'Only if the URL, route or operation has this text.' },
    kind: { type: 'string', description: 'Only this kind, such as http, job, cli or message.' },
    fact: { type: 'string', description: 'Only those with this fact, such as nPlusOne.' },
    slow: { type: 'number', description: 'Only those that took at least this many ms.' },
    limit: { type: 'number', description: 'How many to list. Default 20.' },
    offset: { type: 'number', description: 'How many to pass over first.' },
  },
  async run({ problems, limit = 20, offset = 0, ...filters }, app) {
    // A wrong filter is reported even where there is no history.
    select([], filters)
    const history = await app.history()
    const all = await app.summaries()
    // Whoever filters wants every match.
    const isFiltered = problems || Object.values(filters).some((value) => value !== undefined)
    const folded = foldedMessages(isFiltered ? [] : all)
    const hidden = new Set([...folded.values()].flat())
    const listed = all.filter((summary) => (problems ? hasProblem(summary) : !hidden.has(summary)))
    const data = select(listed, { ...filters, limit, offset })
    const lines: string[] = []
    for (const summary of data.profiles.slice(0, MAX_LINES))
      lines.push(await lineOf(summary, history, folded.get(summary.id)?.length))
    if (lines.length === 0) {
      return { text: `None of the ${plural(all.length, 'recorded request')} matches.`, data }
    }
    const text = truncateList(lines, MAX_REPORT_LENGTH, {
      total: data.total - offset,
      rest: (count) =>
        `${formatCount(count)} more left out: add \`--offset ${data.total - count}\`.`,
    })
    return { text, data }
  },
}
