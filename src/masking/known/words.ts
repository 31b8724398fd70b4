import { MASK } from '../mask.ts'
import { isSql } from '../text/sql.ts'

/** A secret such as `sunshine` or `postgres` may also be a table, a field or a part of a path. */
export const isWord = (secret: string): boolean => /^[a-z_ -]{7,15}\d?$/i.test(secret)

/** The password `password`. Masking it in "Invalid password" would give it away. */
export const isOwnName = (secret: string): boolean =>
  /^(password|passphrase|passcode|authorization|credentials?)$/i.test(secret)

const IN_A_NAME_BEFORE = String.raw`[\w/-]|\w\.|\b(?:name|id|for)=\\?["']|\n +at (?:async )?`
const IN_A_NAME_AFTER = String.raw`[\w/=-]|\.\w|\\?"\s*:`

/** Masks the word where it stands as a value, and leaves it where it is a name or part of one. */
export function maskWord(text: string, word: string): string {
  if (text === word) return MASK
  if (isOwnName(word)) return text
  const alone = new RegExp(`(?<!${IN_A_NAME_BEFORE})${word}(?!${IN_A_NAME_AFTER})`, 'g')
  if (!isSql(text)) return text.replace(alone, MASK)
  return text.replace(/'[^']*'/g, (literal) => literal.replace(alone, MASK))
}
