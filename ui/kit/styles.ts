const sheets = new Map<string, CSSStyleSheet>()

/** Adds styles to a shadow root, once. A content security policy allows this, unlike `<style>`. */
export function adoptStyles(root: ShadowRoot, css: string): void {
  if (sheets.has(css)) return
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(css)
  sheets.set(css, sheet)
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet]
}
