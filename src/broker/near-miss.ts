// Declared types need not be complete: a container may hold more services than its type lists, and
// a class may have private operations. So only a name that looks like a slip for one is refused.

/** Every way to leave one letter out. Digits stay, since `db2` beside `db` is meant. */
type Shortened<Text, Before extends string = ''> = Text extends `${infer First}${infer Rest}`
  ? (First extends `${number}` ? never : `${Before}${Rest}`) | Shortened<Rest, `${Before}${First}`>
  : never

/** In short names, such as `db` and `kb`, another letter makes another word. */
type IfLong<Text> = Text extends `${infer _A}${infer _B}${infer _C}${infer _D}${infer _E}${string}`
  ? Text
  : never

type Overlap<A, B> = [Extract<A, B>] extends [never] ? false : true

type IsNear<A, B> =
  Overlap<A | Shortened<A>, B> extends true ? true : Overlap<A | Shortened<IfLong<A>>, Shortened<B>>

type Near<Name extends string, Declared> = Declared extends string
  ? IsNear<Lowercase<Name>, Lowercase<Declared>> extends true
    ? Declared
    : never
  : never

/** The declared names that `Name` misses by one letter, or `never` if it is one or is unlike all. */
export type NearMiss<Name extends string, Declared> = string extends Name
  ? never
  : Name extends Declared
    ? never
    : Near<Name, Declared>
