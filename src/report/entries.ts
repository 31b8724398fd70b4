import type { EntryStatus, Profile, ProfileEntry } from '../profiler/profile.ts'

export const levelOf = (status: number): EntryStatus | 'info' =>
  status >= 500 ? 'error' : status >= 400 ? 'warn' : status >= 200 && status < 300 ? 'ok' : 'info'

/** A profile's entries, and one for each collector that failed while its entry was hidden. */
export function entriesOf({ entries, errors }: Profile): ProfileEntry[] {
  return entries.concat(
    errors
      .filter(({ collector }) => !entries.some(({ name }) => name === collector))
      .map(({ collector, message }) => ({
        name: collector,
        label: collector,
        value: 'failed',
        status: 'error',
        details: { Fault: message },
      })),
  )
}
