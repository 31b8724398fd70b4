import { wordsOf } from './names.ts'

// A session or a one-time link is looked up by its secret, so here an id is no harmless one.

const SESSIONS = /^(?:(?:user|auth|login|admin|app|web|http) )?sess(?:ions?)?(?: store| kv)?$/
const TOKENS = /(?:^| )(?:refresh|access|auth|api|reset|login|verification) ?tokens?$|^tokens$/
const ONE_TIME_LINKS =
  /^(?:(?:password|pw|pwd|email|account|user|auth) )?(?:refresh|resets?|forgot|recover|recovery|magic|verify|verifications?|confirm|activate|activation|(?:accept )?invite|unsubscribe|(?:magic|login|sign ?in) ?links?)(?: (?:password|email|account|links?|login|tokens?|codes?))?$/

/** Whether a part of a path, such as `reset-password`, is followed by a one-time link's token. */
export const namesOneTimeLink = (name: string): boolean => ONE_TIME_LINKS.test(wordsOf(name))

/** Whether a table, a KV namespace or a key's prefix keeps sessions or tokens under their secrets. */
export function namesTokenStore(name: string): boolean {
  const words = wordsOf(name)
  return SESSIONS.test(words) || TOKENS.test(words) || ONE_TIME_LINKS.test(words)
}
