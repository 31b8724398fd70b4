/** The key of the getter behind `request.signal`, which `clone()` reads too. */
function signalKey(): symbol | undefined {
  return Object.getOwnPropertySymbols(Request.prototype).find((key) => key.description === 'signal')
}

/**
 * Once a request's signal has been read, `Deno.serve` prints a warning about when it aborts.
 * So for the length of the call, `clone()` is shown another signal.
 */
export function cloneRequest(request: Request): Request {
  const key = signalKey()
  if (!key || Object.hasOwn(request, key)) return request.clone()
  Reflect.defineProperty(request, key, { value: new AbortController().signal, configurable: true })
  try {
    return request.clone()
  } finally {
    Reflect.deleteProperty(request, key)
  }
}
