/** What stands in a profile where a secret was. */
export const MASK = '[masked]'
