/** What a built-in `collect` returns to stay out of a profile altogether, with no data and no tab. */
export const ABSENT = Symbol('absent') as never
