// A mail's HTML is kept harmless three times over: only known elements and attributes are copied,
// the frame's sandbox allows no script, form or popup, and its policy allows no request.
//
// A frame inherits the page's policy, which may forbid inline styles, and with `srcdoc` the mail
// would then lose its looks. So the frame is filled from outside, and styled through the CSSOM.

/** It lets the panel reach into the frame. With no `allow-scripts`, nothing in there can reach out. */
export const SANDBOX = 'allow-same-origin'
const POLICY = "default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'"
/** An empty frame is in quirks mode, where tables inherit no font. */
const BASE_STYLES =
  ':where(body){font-family:sans-serif}:where(table){font:inherit;color:inherit}:where(a){color:#00e;text-decoration:underline}'

const words = (list: string): Set<string> => new Set(list.split(/\s+/))
const ELEMENTS =
  words(`a abbr address article aside b big blockquote br caption center cite code col
  colgroup dd del div dl dt em figcaption figure font footer h1 h2 h3 h4 h5 h6 header hr i img ins kbd li
  main mark nav ol p pre q s section small span strike strong sub sup table tbody td tfoot th thead tr tt u ul`)
/** Any other element gives way to its children. These go with theirs. */
const DROPPED = words('script noframes title template iframe object svg math select textarea')
const ATTRIBUTES =
  words(`align alt bgcolor border cellpadding cellspacing class color colspan dir face
  height hidden id lang role rowspan size start title valign width`)
const INLINE_IMAGE = /^data:image\//i

interface Parsing {
  createHTML(source: string): string
}
let trusted: Parsing | undefined

/** The page's policy judges even a document that is never shown, so what it forbids is renamed. */
function parse(source: string): Document {
  const renamed = source
    .replace(/<(\/?)style\b/gi, '<$1noframes')
    .replace(/<base\b/gi, '<meta')
    .replace(/<[a-z][^<>]*>/gi, (tag) => tag.replace(/\s(style|on[a-z]+)(?=\s*=)/gi, ' data-$1'))
  const asItIs: Parsing = { createHTML: (text) => text }
  trusted ??= Object(globalThis).trustedTypes?.createPolicy('lantern-mail', asItIs)
  return new DOMParser().parseFromString((trusted ?? asItIs).createHTML(renamed), 'text/html')
}

/** The frame's policy would block these too, but each would be reported as a violation. */
const withoutUrls = (css: string): string =>
  css.replace(/@import[^;]*;?|url\((?!\s*['"]?data:image\/)[^)]*\)/gi, (found) =>
    found.startsWith('@') ? '' : 'none',
  )

function copyAttributes(from: Element, to: HTMLElement): void {
  for (const { name, value } of from.attributes) {
    if (ATTRIBUTES.has(name) || (name === 'src' && INLINE_IMAGE.test(value))) {
      to.setAttribute(name, value)
    }
  }
  to.style.cssText = withoutUrls(from.getAttribute('data-style') ?? '')
  // A link leads nowhere, and shows its address on hover.
  const address = from.getAttribute('href')
  if (address) to.title = address
}

function copyChildren(from: Element, to: HTMLElement): void {
  for (const node of from.childNodes) {
    if (node instanceof Text) to.append(node.data)
    if (!(node instanceof Element) || DROPPED.has(node.localName)) continue
    if (node.localName === 'img' && !INLINE_IMAGE.test(node.getAttribute('src') ?? '')) {
      to.append(node.getAttribute('alt') ?? '')
    } else if (ELEMENTS.has(node.localName)) {
      const copy = to.appendChild(to.ownerDocument.createElement(node.localName))
      copyAttributes(node, copy)
      copyChildren(node, copy)
    } else copyChildren(node, to)
  }
}

/** Draws the HTML in an empty, sandboxed frame. It throws if the page allows no HTML to be parsed. */
export function drawInFrame(frame: HTMLIFrameElement, source: string): void {
  const view = frame.contentWindow as typeof window
  const { document } = view
  const mail = parse(source)
  const policy = { httpEquiv: 'Content-Security-Policy', content: POLICY }
  document.head.append(Object.assign(document.createElement('meta'), policy))
  const styles = [...mail.querySelectorAll('noframes')].map((it) => it.textContent ?? '')
  document.adoptedStyleSheets = [BASE_STYLES, ...styles].map((css) => {
    const sheet = new view.CSSStyleSheet()
    sheet.replaceSync(withoutUrls(css))
    return sheet
  })
  document.body.replaceChildren()
  copyAttributes(mail.body, document.body)
  copyChildren(mail.body, document.body)
  frame.style.height = `${document.body.scrollHeight + 2}px`
}
