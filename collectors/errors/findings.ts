import type { Finding, Snapshot } from '../../src/authoring/index.ts'
import type { ErrorsData } from './data.ts'
import type { ErrorDetail } from './report.ts'

const headline = ({ name, message }: Snapshot<ErrorDetail>): string =>
  message ? `${name}: ${message}` : name

/** `causes` are searched for a line of the user's too, since a library's wrapper may have none. */
function describe(error: Snapshot<ErrorDetail>, causes: Snapshot<ErrorDetail>[] = []) {
  const [title = '', ...rest] = headline(error).split('\n')
  const details = [...rest, ...causes.map((cause) => `Caused by ${headline(cause)}`)]
  const site = [error, ...causes].flatMap(({ frames = [] }) => frames).find(({ user }) => user)
  return { title: title || 'Error', detail: details.join('\n'), site }
}

export function errorFindings({ errors, warnings }: Snapshot<ErrorsData>): Finding[] {
  return [
    ...errors.map(
      (error): Finding => ({
        type: error.expected ? 'expected-error' : 'error',
        level: error.expected ? 'warn' : 'error',
        ...describe(error, error.causes),
      }),
    ),
    ...warnings.map((each): Finding => ({ type: 'warning', level: 'warn', ...describe(each) })),
  ]
}
