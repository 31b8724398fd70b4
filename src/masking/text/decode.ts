/** A bad percent-escape is left as it is. */
export function decodePercents(text: string): string {
  try {
    return text.includes('%') ? decodeURIComponent(text) : text
  } catch {
    return text
  }
}

/** Decodes a part of a query string. */
export const decodeComponent = (text: string): string => decodePercents(text.replaceAll('+', ' '))

/** Decodes what stands between the quotes of a JSON string. */
export function decodeJsonText(text: string): string {
  try {
    return text.includes('\\') ? JSON.parse(`"${text}"`) : text
  } catch {
    return text
  }
}
