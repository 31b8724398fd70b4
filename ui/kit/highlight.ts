export type Token = [text: string, kind?: string]

type Grammar = Partial<Record<'note' | 'name' | 'string' | 'type' | 'keyword' | 'number', RegExp>>

const words = (list: string): RegExp => new RegExp(`\\b(?:${list.replaceAll(' ', '|')})\\b`)
const NUMBER = /\b\d+(?:\.\d+)?(?:e[+-]?\d+)?\b/
const QUOTED = /"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?/

const script: Grammar = {
  note: /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/,
  string: new RegExp(`${QUOTED.source}|\`(?:[^\`\\\\]|\\\\.)*\`?`),
  keyword: words(
    'as async await break case catch class const continue default else export extends false finally for from function if import in instanceof interface let new null of return static switch this throw true try type typeof undefined var while yield',
  ),
  type: /\b[\w$]+(?=\()/,
  number: NUMBER,
}

const GRAMMARS: Record<string, Grammar> = {
  sql: {
    note: /--.*|\/\*[\s\S]*?(?:\*\/|$)/,
    string: /'[^']*'?/,
    name: /"[^"]*"|`[^`]*`/,
    type: /\$\d+|\?\d*|(?<![:\w])[:@$][a-z_]\w*/,
    keyword: words(
      'all alter and as asc begin between by case commit conflict create cross default delete desc distinct do drop else end exists explain false for from full group having ilike in index inner insert into is join key left like limit not null offset on or order outer over pragma primary references release returning right rollback savepoint select set table then transaction true union update using values when where with',
    ),
    number: NUMBER,
  },
  js: script,
  json: {
    type: /"(?:[^"\\\n]|\\.)*"(?=\s*:)/,
    string: /"(?:[^"\\\n]|\\.)*"?/,
    keyword: words('true false null'),
    number: NUMBER,
  },
  html: {
    note: /<!--[\s\S]*?(?:-->|$)|<!\w[^>]*>?/,
    keyword: /<\/?[a-z][\w:-]*|\/?>/,
    type: /(?<=\s)[\w:@.-]+(?==["'])/,
    string: /(?<==)(?:"[^"]*"|'[^']*')/,
  },
  shell: {
    note: /(?<!\S)#.*/,
    string: /'[^']*'?|"(?:[^"\\]|\\.)*"?/,
    keyword: /(?<!\S)--?[a-z][\w-]*/,
    type: /^\w+|\$\w+/,
  },
}

const ALIASES: [RegExp, string][] = [
  [/^([cm]?[jt]sx?|(java|type)script)$/, 'js'],
  [/^(sh|bash)$/, 'shell'],
  [/^(xml|svg)$/, 'html'],
]

/** Only this many characters are highlighted, to keep large bodies quick to draw. */
const MAX_COLOURED = 30_000

/** Splits code into pieces that join up to the same text. An unknown language is one piece. */
export function tokenize(code: string, language = ''): Token[] {
  const name = ALIASES.find(([pattern]) => pattern.test(language))?.[1] ?? language
  const rules = Object.hasOwn(GRAMMARS, name) ? Object.entries(GRAMMARS[name] ?? {}) : []
  const tokens: Token[] = []
  let at = 0
  if (rules.length > 0) {
    const source = rules.map(([, rule]) => `(${rule.source})`).join('|')
    const pattern = new RegExp(source, name === 'js' ? 'g' : 'gi')
    for (const match of code.slice(0, MAX_COLOURED).matchAll(pattern)) {
      if (match.index > at) tokens.push([code.slice(at, match.index)])
      tokens.push([match[0], rules[match.indexOf(match[0], 1) - 1]?.[0] ?? ''])
      at = match.index + match[0].length
    }
  }
  if (at < code.length) tokens.push([code.slice(at)])
  return tokens
}
