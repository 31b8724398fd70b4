export { default as themeCss } from './theme.css'

const adopted = new Set<string>()

/**
 * Adds styles, once, to the document or shadow root that holds `node`. A content security policy
 * allows this where it would block a `<style>`.
 */
export function adoptStyles(node: Node, css: string): void {
  if (adopted.has(css)) return
  adopted.add(css)
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(css)
  ;(node.getRootNode() as ShadowRoot).adoptedStyleSheets.push(sheet)
}
