/** Elements of a head whose content is not read as tags. */
const OPAQUE = 'script|style|title|noscript|noframes|template'
const ATTRIBUTES = `(?:[^>"']|"[^"]*"|'[^']*')*`
/** One thing that can stand in a head. Anything else begins the body, where a policy is ignored. */
const HEAD_PART = new RegExp(
  [
    String.raw`[\t\n\f\r ]+|^(?:\uFEFF|\xEF\xBB\xBF)`,
    '<!--(?:-?>|[^]*?--!?>)|<(?:!(?!--)|[?])[^>]*>',
    String.raw`<(${OPAQUE})(?=[\s/>])${ATTRIBUTES}>[^]*?</\1(?=[\s/>])[^>]*>`,
    String.raw`<meta(?=[\s/>])(${ATTRIBUTES})>`,
    String.raw`<(?:html|head|link|base|basefont|bgsound)(?=[\s/>])${ATTRIBUTES}>`,
    String.raw`</(?!(?:body|html|br)[\s/>])[^>]*>`,
  ].join('|'),
  'giy',
)
const ATTRIBUTE = /([^\s/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g
const ENTITY = /&#(\d{1,3});?|&#x0*([\da-f]{1,2});?|&(apos);/gi
/** Directives that only a header can set. */
const HEADER_ONLY = /(^|[;,])\s*sandbox\b[^;,]*/gi

function attribute(attributes: string, wanted: string): string {
  const found = [...attributes.matchAll(ATTRIBUTE)].find(
    ([, name]) => name?.toLowerCase() === wanted,
  )
  return (found?.[2] ?? found?.[3] ?? found?.[4] ?? '').replace(ENTITY, (_, decimal, hex) =>
    decimal || hex
      ? String.fromCharCode(decimal ? Number(decimal) : Number.parseInt(hex, 16))
      : "'",
  )
}

/** The policies that a page's head sets with `<meta http-equiv>`. */
export function metaPolicies(html: string): string[] {
  return [...html.matchAll(HEAD_PART)].flatMap(([, , attributes]) =>
    attributes && attribute(attributes, 'http-equiv').toLowerCase() === 'content-security-policy'
      ? attribute(attributes, 'content').replace(HEADER_ONLY, '$1')
      : [],
  )
}
