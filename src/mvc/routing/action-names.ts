const MAX_CACHED = 1000

interface ActionNames {
  /** In kebab case, such as `show-image`: what listeners compare with, and views are named by. */
  action: string
  method: string
}

const cache = new Map<string, ActionNames>()

/** `show-image`, `show.image`, `show_image` and `showImage` are all the same action. */
export function actionNames(spelling: string): ActionNames {
  let names = cache.get(spelling)
  if (!names) {
    const camel = spelling
      .replace(/[-._]+(.?)/g, (_, letter: string) => letter.toUpperCase())
      .replace(/^./, (letter) => letter.toLowerCase())
    const action = camel.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
    names = { action, method: `${camel}Action` }
    // Spellings come from URLs, so the cache must not grow with them.
    if (cache.size < MAX_CACHED && spelling.length < 100) cache.set(spelling, names)
  }
  return names
}
