const YES = /^(on|true|yes|1)$/i
const NO = /^(off|false|no|0|)$/i

/** What the value of a checkbox or a switch says, or `undefined` if it is neither yes nor no. */
export function yesOrNo(text: string): boolean | undefined {
  if (YES.test(text)) return true
  return NO.test(text) ? false : undefined
}
