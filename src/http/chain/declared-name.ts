import { readFileSync } from 'node:fs'
import type { CallSite } from '../../profiler/profile.ts'

const LINES_BEFORE = 12

/** Calls that only wrap a function, such as `createMiddleware<Env>(`, and the function's start. */
const WRAPPERS = String.raw`(?:[\w$.]+(?:<[^()]*>)?\(\s*)*(?:async\b\s*)?(?:function\s*)?$`
const SIGNATURE = String.raw`(?:<[^()]*>)?\((?:[^()]|\([^()]*\))*\)(?::[^=(){}]+)?`
const VARIABLE = String.raw`\b(?:const|let|var)\s+([\w$]+)(?:\s*:[^=\n]+)?\s*=\s*`
/** `const auth = createMiddleware(`, `const auth = (role) =>`, `function auth(role) { return`. */
const DECLARATIONS = [
  String.raw`${VARIABLE}(?:${SIGNATURE}\s*=>\s*(?:\{\s*return\s+)?)?${WRAPPERS}`,
  String.raw`\bfunction\s+([\w$]+)${SIGNATURE}\s*\{\s*return\s+${WRAPPERS}`,
].map((source) => new RegExp(source))
/** In `const routes = app.use(`, the variable is the app and not the function. */
const ADDS_ROUTE = /\.(?:use|on|all|get|post|put|patch|delete|options)\s*[<(]/

/** The variable or factory that holds an anonymous function, from the source just before it. */
export function declaredNameIn(before: string): string | undefined {
  const found = DECLARATIONS.map((pattern) => pattern.exec(before)).find(Boolean)
  return found && !ADDS_ROUTE.test(found[0]) ? found[1] : undefined
}

export function declaredName({ file, line, column }: CallSite): string | undefined {
  try {
    const lines = readFileSync(file, 'utf8')
      .split('\n')
      .slice(Math.max(line - LINES_BEFORE, 0), line)
    const last = lines.pop()?.slice(0, column - 1)
    return declaredNameIn([...lines, last].join('\n').slice(-1000))
  } catch {
    // The source need not have been deployed with the code.
    return undefined
  }
}
