const VERB = /^\W{0,20}(?:[a-z ]{0,20}query: )?(?:select|insert|update|delete|with|merge)\s/i
const CLAUSE = /\s(?:from|set|into|where)\s/i

/** In a statement, a bare word is an identifier: only what is quoted can be a secret. */
export const isSql = (text: string): boolean => VERB.test(text) && CLAUSE.test(text)
