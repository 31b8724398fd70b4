import { pathOf } from '../../input/field-names.ts'

// What a field's name says about how to draw it.

export const keysIn = (name: string): string[] => pathOf(name).filter(Boolean)

/**
 * Whether the errors under `key` are shown by the field: its own, and those of its items. Of fields
 * that share a name, each shows those of its item, and the first those of the list.
 */
export function ownsErrors(
  { name, index }: { name: string; index?: number | undefined },
  key: string,
): boolean {
  const own = [name, keysIn(name).join('.')]
  if (index === undefined) return own.includes(key) || own.includes(key.replace(/(?<=.)\.\d+$/, ''))
  const inRow = pathOf(name).map((step) => step || index)
  const items = [
    ...own.map((each) => `${each}.${index}`),
    ...(name.includes('[]') ? [inRow.join('.')] : []),
  ]
  return items.includes(key) || (index === 0 && own.includes(key))
}

/** Also one that is drawn as text, so that it can be read while it is typed. */
export function isPassword({
  name,
  autocomplete,
}: {
  name: string
  autocomplete?: unknown
}): boolean {
  const pattern = /\bpass(word|wd|phrase)( (again|confirm\w*|repeat))?\d*$/i
  return pattern.test(inWords(name)) || /-password$/.test(`${autocomplete}`)
}

/** Two dashes keep the second `tags[]` apart from `tags[1]`. */
export const idOf = (name: string, index = 0): string =>
  `${keysIn(name).join('-').replace(/\s/g, '-')}${index > 0 ? `--${index}` : ''}`

/** `address.postCode` is "Post code". */
export function inWords(name: string): string {
  const words = (keysIn(name).findLast((key) => !/^\d+$/.test(key)) ?? name)
    .replace(/(?<=[a-z])(?=[A-Z])|[_-]+/g, ' ')
    .toLowerCase()
  return words.charAt(0).toUpperCase() + words.slice(1)
}
