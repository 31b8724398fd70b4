const MAX_LENGTH = 200_000

function lineOf(issue: unknown): string | undefined {
  const { path, message } = Object(issue)
  if (!Array.isArray(path) || typeof message !== 'string') return undefined
  return path.length > 0 ? `${path.join('.')}: ${message}` : message
}

/** Zod's message is its issues as JSON, and tRPC passes it on. This gives a line for each issue. */
export function readableMessage(message: string): string {
  if (!/^\[\s*\{/.test(message) || message.length > MAX_LENGTH) return message
  try {
    const lines = (JSON.parse(message) as unknown[]).map(lineOf)
    return lines.includes(undefined) ? message : lines.join('\n')
  } catch {
    return message
  }
}
