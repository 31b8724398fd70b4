/** The id of a request's profile, where the browser shows `Server-Timing`. */
export const profileIdOf = ({ serverTiming }: PerformanceResourceTiming): string | undefined =>
  serverTiming?.find(({ name }) => name === 'lantern')?.description
