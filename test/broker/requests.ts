/** The settings of an operation that any HTTP verb reaches. */
export const WEB = { contexts: ['http-*'] }

export function json(value, headers = {}) {
  const body = JSON.stringify(value)
  return { method: 'POST', headers: { 'content-type': 'application/json', ...headers }, body }
}

/** A response's status and envelope, as one object. */
export async function reply(pending) {
  const response = await pending
  return { status: response.status, ...(await response.json()) }
}
