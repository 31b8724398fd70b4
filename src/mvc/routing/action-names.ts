const MAX_REMEMBERED = 1000

interface ActionNames {
  /** The one spelling, `show-image`, that listeners compare with and views are named by. */
  action: string
  method: string
}

const remembered = new Map<string, ActionNames>()

/** `show-image`, `show.image`, `show_image` and `showImage` are all the same action. */
export function actionNames(spelling: string): ActionNames {
  let names = remembered.get(spelling)
  if (!names) {
    const camel = spelling
      .replace(/[-._]+(.?)/g, (_, letter: string) => letter.toUpperCase())
      .replace(/^./, (letter) => letter.toLowerCase())
    const action = camel.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
    names = { action, method: `${camel}Action` }
    // Spellings come from URLs, so the cache must not grow with them.
    if (remembered.size < MAX_REMEMBERED && spelling.length < 100) remembered.set(spelling, names)
  }
  return names
}
