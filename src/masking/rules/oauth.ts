// OAuth's `code` is too common a name to mask, except beside the other fields of its exchange.

const CODE = /^(device_?)?code$/i
const GRANT = /\b(grant_?type|code_?verifier)(=|"\s*:)/i
/** GitHub's exchange has no `grant_type`. */
const CLIENT = [/\bclient_?id(=|"\s*:)/i, /\bclient_?secret(=|"\s*:)/i]

export const namesOauthCode = (name: string): boolean => CODE.test(name)

/** Whether a form, or JSON, asks for a token. */
export const isTokenExchange = (text: string): boolean =>
  GRANT.test(text) || CLIENT.every((field) => field.test(text))
