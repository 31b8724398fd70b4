/** One call of a tRPC or oRPC procedure, or one GraphQL operation. A batch has several. */
export interface OperationCall {
  library: 'tRPC' | 'oRPC' | 'GraphQL'
  name: string
  input: unknown
  errors: CaughtError[]
}

/** An error that the library caught, and turned into a reply. */
export interface CaughtError {
  error: Error
  /** The HTTP status that it stands for, whatever the reply's own. */
  status: number
  /** Present if the input was refused: a schema's issues, errors by field, or a message. */
  issues?: unknown
  /** The GraphQL field that failed, such as `albums.0.artist`. */
  field?: string
}

/** A request and its reply, as they were sent. Bodies are read only when asked for. */
export interface Traffic {
  method: string
  path: string
  /** With its `?`, or empty. */
  search: string
  route: string | null
  /** 0 while there is no reply. */
  status: number
  requestHeaders: Record<string, string>
  responseHeaders: Record<string, string | string[]>
  requestText(): string
  responseText(): string
}

/** An Error that stands for one of which only a description is left. It has no frames of ours. */
export function errorFrom(described: Record<string, unknown>, defaultName: string): Error {
  const { message, code } = described
  const stack = typeof described.stack === 'string' ? described.stack : ''
  const name = described.name ?? /^([\w$]+): /.exec(stack)?.[1] ?? defaultName
  const error = new Error(typeof message === 'string' ? message : '')
  return Object.assign(error, { name: String(name), stack }, code !== undefined && { code })
}
