import { textOf } from './value-text.ts'

type ChoiceValue = string | number | bigint | boolean | Date | null

export type Choice = ChoiceValue | { value: ChoiceValue; label: string }

/**
 * A field's options as text. Each of `kept` that they lack is added, since the browser would
 * otherwise send another value in its place.
 */
export function choicesOf(
  name: string,
  options: readonly Choice[],
  kept: readonly string[],
): { value: string; label: string }[] {
  const choices = options.map((choice) => {
    const isPair = typeof choice === 'object' && choice !== null && !(choice instanceof Date)
    const given = isPair ? choice.value : choice
    const value = given === null ? '' : textOf(given)
    if (value === undefined) {
      throw new TypeError(
        `An option of the field "${name}" has no value that a form can send. Give it a string.`,
      )
    }
    return { value, label: (isPair ? choice.label : undefined) ?? value }
  })
  const known = new Set(choices.map(({ value }) => value))
  const missing = [...new Set(kept)].filter((value) => !known.has(value))
  return [...missing.map((value) => ({ value, label: value })), ...choices]
}
