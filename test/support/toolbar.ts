import axe from 'axe-core'

/**
 * Opens a collector's panel for the selected request, from the bar or from its tab, and gives the
 * panel's locator once it has loaded. Playwright's selectors reach into the shadow root.
 */
export async function openPanel(page, name) {
  const tab = page.locator(`[data-tab="${name}"]`)
  await page.locator('[data-entry="request"], [data-tab]').first().waitFor()
  if ((await page.locator('.workspace').count()) === 0) {
    await page.locator('[data-entry="request"]').click()
  }
  await tab.click()
  const panel = page.locator(`[data-panel="${name}"][aria-busy="false"]`)
  await panel.waitFor()
  return panel
}

export const openOverview = (page) => openPanel(page, '')

/** What axe-core finds in the toolbar or the full-page profiler, one line for each element. */
export async function axeViolations(page) {
  await page.evaluate(axe.source)
  return page.evaluate(async () => {
    const { violations } = await globalThis.axe.run(
      document.querySelector('lantern-toolbar') ?? document,
    )
    return violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 200)} ${failureSummary}`),
    )
  })
}
