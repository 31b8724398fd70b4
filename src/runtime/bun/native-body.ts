declare const Bun: { inspect(value: unknown): string }

/** Bun tells what a body is made of only as it prints a response. */
const kindOf = (response: Response): string | undefined =>
  /^ {2}(FileRef|Blob|File|ReadableStream)\b/m.exec(Bun.inspect(response))?.[1]

let isSeenInClone: boolean | undefined

/**
 * Once a middleware has copied a response, its file or text prints as a stream. Bun 1.5 still sends
 * it as what it was, and shows that in a clone. Bun 1.3 does neither.
 */
function mayBeCopy({ headers, body }: Response): boolean {
  if (isSeenInClone === undefined) {
    const probe = new Response(new Response('a').body)
    isSeenInClone = kindOf(probe) === 'ReadableStream' && kindOf(probe.clone()) === 'Blob'
  }
  const isStreamed =
    headers.has('transfer-encoding') || headers.get('content-type')?.includes('event-stream')
  return isSeenInClone && !isStreamed && !body?.locked
}

async function read(clone: Response, kind: string): Promise<Uint8Array | Blob> {
  if (kind !== 'FileRef') return new Uint8Array(await clone.arrayBuffer())
  const file = await clone.blob()
  // A file that is missing, or a pipe, is left for Bun to deal with.
  return file.size > 0 && Number.isFinite(file.size) ? file : new Uint8Array()
}

export function peekNativeBody(response: Response): Promise<Uint8Array | Blob> | undefined {
  const kind = response.bodyUsed ? undefined : kindOf(response)
  if (!kind || (kind === 'ReadableStream' && !mayBeCopy(response))) return undefined
  const clone = response.clone()
  const actual = kind === 'ReadableStream' ? kindOf(clone) : kind
  if (actual && actual !== 'ReadableStream') return read(clone, actual)
  clone.body?.cancel().catch(() => {})
  return undefined
}

/** A stream that was copied from another request may print as an empty Blob. */
export function peekRequestBody(request: Request): Promise<Blob> | undefined {
  const isInMemory = !request.bodyUsed && /^ {2}Blob \((?!0 )/m.test(Bun.inspect(request))
  return isInMemory ? request.clone().blob() : undefined
}
