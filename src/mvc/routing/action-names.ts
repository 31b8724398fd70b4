const MAX_CACHED = 1000

interface ActionNames {
  /** In kebab case, such as `show-image`: what listeners compare with, and views are named by. */
  action: string
  method: string
}

const cache = new Map<string, ActionNames>()

/** Before a capital that starts a word. A run of capitals is one word, as are `CSV` and `URLs`. */
const WORD_START = /(?<=[^A-Z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z](?!s(?![a-z]))[a-z])/g

const toCamel = (text: string): string =>
  text.replace(/[-._]+(.?)/g, (_, letter: string) => letter.toUpperCase())

/** `show-image`, `show.image`, `show_image` and `showImage` are all the same action. */
export function actionNames(spelling: string): ActionNames {
  let names = cache.get(spelling)
  if (!names) {
    const action = toCamel(spelling).replace(WORD_START, '-').toLowerCase()
    names = { action, method: `${toCamel(action)}Action` }
    // Spellings come from URLs, so the cache must not grow with them.
    if (cache.size < MAX_CACHED && spelling.length < 100) cache.set(spelling, names)
  }
  return names
}

/** The controller's method for an action: `exportCsvAction` or `exportCSVAction` for `export-csv`. */
export function actionMethod(controller: object, spelling: string): unknown {
  const { action, method } = actionNames(spelling)
  const usual: unknown = Reflect.get(controller, method)
  if (usual !== undefined) return usual
  const name = actionsOf(controller).find((each) => actionNames(each).action === action)
  return name && Reflect.get(controller, `${name}Action`)
}

/** The names of a controller's action methods, without `Action`. */
export function actionsOf(controller: object): string[] {
  const names: string[] = []
  for (let holder = controller; holder; holder = Object.getPrototypeOf(holder)) {
    names.push(...Object.getOwnPropertyNames(holder))
  }
  // A method such as `_draftAction` stays out of reach.
  return names.flatMap((name) => /^([a-z][a-zA-Z\d]*)Action$/.exec(name)?.[1] ?? [])
}

/** The name that earlier versions gave an action, in which every capital starts a word. */
export function formerName(spelling: string): string {
  return toCamel(spelling)
    .replace(/(?<=.)(?=[A-Z])/g, '-')
    .toLowerCase()
}
