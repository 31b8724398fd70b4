import { pathOf } from '../../input/field-names.ts'

// What a field's name says about how to draw it.

export const keysIn = (name: string): string[] => pathOf(name).filter(Boolean)

/** Whether the errors under `key` are shown by the field: its own, and those of its items. */
export function ownsErrors(name: string, key: string): boolean {
  const plain = key.replace(/(?<=.)\.\d+$/, '')
  return [name, keysIn(name).join('.')].some((own) => own === key || own === plain)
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

export const idOf = (name: string): string => keysIn(name).join('-').replace(/\s/g, '-')

/** `address.postCode` is "Post code". */
export function inWords(name: string): string {
  const words = (keysIn(name).findLast((key) => !/^\d+$/.test(key)) ?? name)
    .replace(/(?<=[a-z])(?=[A-Z])|[_-]+/g, ' ')
    .toLowerCase()
  return words.charAt(0).toUpperCase() + words.slice(1)
}
