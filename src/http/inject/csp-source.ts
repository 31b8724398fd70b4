const SCHEME_SOURCE = /^[a-z][a-z\d+.-]*:$/i
const HOST_SOURCE =
  /^(?:([a-z][a-z\d+.-]*:)\/\/)?(\*|(?:\*\.)?[a-z\d.-]+)(?::(\d+|\*))?(\/[^?#]*)?(?:[?#]|$)/i

/** A source that names `http:` also allows the same address over `https:`. */
const allowsScheme = (scheme: string, { protocol }: URL): boolean =>
  ['http:', protocol].includes(scheme.toLowerCase())

function allowsHost(host: string, { hostname }: URL): boolean {
  return host.startsWith('*') ? hostname.endsWith(host.slice(1)) : host === hostname
}

function allowsPort(port: string | undefined, url: URL): boolean {
  if (url.port) return port === '*' || Number(port) === Number(url.port)
  return [undefined, '*', '80', url.protocol === 'https:' && '443'].includes(port)
}

/** Whether one source of a policy allows a page to load this URL of its own origin. */
export function sourceAllows(source: string, url: URL): boolean {
  if (source === '*' || source.toLowerCase() === "'self'") return true
  if (SCHEME_SOURCE.test(source)) return allowsScheme(source, url)
  const [, scheme = url.protocol, host, port, path = '/'] = HOST_SOURCE.exec(source) ?? []
  return (
    host !== undefined &&
    allowsScheme(scheme, url) &&
    allowsHost(host.toLowerCase(), url) &&
    allowsPort(port, url) &&
    (path.endsWith('/') ? url.pathname.startsWith(path) : url.pathname === path)
  )
}
