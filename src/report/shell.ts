/**
 * Control characters, which a terminal would act on when pasted. A quoted line feed is harmless.
 */
export const CONTROL = /(?!\n)\p{Cc}/u
const MASKS = /(?:\[|%5B)masked(?:\]|%5D)/i
/** The name that a masked value stands under, in a URL, a header, a form, JSON or XML. */
const NAME_BEFORE = /([a-z][\w.-]*)(?:%5D|[^a-z\d/])*$/i

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`

/** A POSIX command that prints the text, and holds no control character itself. */
function printing(text: string): string {
  const octal = (byte: number): string => `\\0${byte.toString(8).padStart(3, '0')}`
  const escaped = text.replace(/[\p{Cc}\\'!]/gu, (letter) =>
    Array.from(new TextEncoder().encode(letter), octal).join(''),
  )
  return `printf %b '${escaped}'`
}

const literal = (text: string): string =>
  CONTROL.test(text) ? `"$(${printing(text)})"` : quoted(text)

/** Writes text for a POSIX shell, with a variable in place of each masked value. */
export class ShellWriter {
  readonly variables: string[] = []

  word(text: string): string {
    return this.#pieces(text, literal, (variable) => variable).join('') || "''"
  }

  /** A command that prints the text. Unlike a word, it can hold any byte. */
  printer(text: string): string {
    const commands = this.#pieces(text, printing, (variable) => `printf %s ${variable}`)
    return commands.length > 1 ? `{ ${commands.join('; ')}; }` : commands.join('')
  }

  #pieces(
    text: string,
    write: (text: string) => string,
    use: (variable: string) => string,
  ): string[] {
    return text
      .split(MASKS)
      .flatMap((piece, index, all) => [
        ...(piece ? [write(piece)] : []),
        ...(index < all.length - 1 ? [use(`"$${this.#variableAfter(piece)}"`)] : []),
      ])
  }

  /** The prefix keeps a request from naming a variable that the shell already has, such as `PWD`. */
  #variableAfter(text: string): string {
    const name = NAME_BEFORE.exec(text.slice(-60))?.[1] ?? 'secret'
    const base = `LANTERN_${name
      .replace(/([a-z])([A-Z])/g, '$1_$2')
      .replace(/\W/g, '_')
      .toUpperCase()}`
    let variable = base
    for (let count = 2; this.variables.includes(variable); count++) variable = `${base}_${count}`
    this.variables.push(variable)
    return variable
  }
}
