const STEPS: Record<string, number> = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }

/** Keyboard navigation for a list of buttons: the arrows, Home and End focus one and click it. */
export function moveByArrows(event: KeyboardEvent): void {
  if (event.altKey || event.ctrlKey || event.metaKey) return
  const buttons = [...(event.currentTarget as Element).querySelectorAll('button')]
  const from = buttons.indexOf(event.target as HTMLButtonElement)
  const ends: Record<string, number> = { Home: 0, End: buttons.length - 1 }
  const to = ends[event.key] ?? from + (STEPS[event.key] ?? Number.NaN)
  if (Number.isNaN(to)) return
  event.preventDefault()
  buttons[to]?.focus()
  // To pass over a fold is not to open it.
  if (!buttons[to]?.matches('.list-folded')) buttons[to]?.click()
}
