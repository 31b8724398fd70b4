import { type CaughtError, errorFrom, type OperationCall, type Traffic } from './call.ts'
import { type Definition, definitionsIn } from './graphql-document.ts'
import { eventsIn, fieldsOf, hasOnly, isRecord, itemsOf, parseJson } from './json.ts'

const ENDPOINT = /(graphql|\/gql)\/?$/i
const REQUEST_KEYS = ['query', 'operationName', 'variables', 'extensions', 'id', 'documentId']
const REPLY_KEYS = ['data', 'errors', 'extensions', 'hasNext']
const BAD_VARIABLE =
  /^Variable "\$(\w+)" (?:got invalid value|has invalid value|of (?:required|non-null) type)/
const STATUSES = new Map<unknown, number>([
  ['BAD_USER_INPUT', 400],
  ['BAD_REQUEST', 400],
  ['UNAUTHENTICATED', 401],
  ['UNAUTHORIZED', 401],
  ['FORBIDDEN', 403],
  ['NOT_FOUND', 404],
])

function requestsIn(traffic: Traffic): unknown[] {
  if (traffic.method === 'GET') {
    if (!/[?&](query|operationName)=/.test(traffic.search)) return []
    const query = Object.fromEntries(new URLSearchParams(traffic.search))
    return [{ ...query, variables: parseJson(query.variables) }]
  }
  const type = traffic.requestHeaders['content-type'] ?? ''
  if (/^application\/graphql\s*(;|$)/i.test(type)) return [{ query: traffic.requestText() }]
  const text = type.includes('json') ? traffic.requestText() : ''
  return /"(query|operationName)"/.test(text) ? [parseJson(text)].flat() : []
}

function definitionFor({ query, operationName }: Record<string, unknown>): Definition | undefined {
  const definitions = typeof query === 'string' ? definitionsIn(query) : []
  return definitions.find(({ name }) => name === operationName) ?? definitions[0]
}

/** Whether a reply is what GraphQL would answer to this operation. */
function answers(reply: unknown, definition: Definition | undefined): boolean {
  const { data, errors } = fieldsOf(reply)
  if (!definition || !hasOnly(reply, REPLY_KEYS)) return false
  if (data == null) return itemsOf(errors).some((error) => 'locations' in fieldsOf(error))
  return isRecord(data) && hasOnly(data, definition.keys ?? Object.keys(data))
}

function issuesOf(message: string, extensions: Record<string, unknown>): unknown {
  const variable = BAD_VARIABLE.exec(message)?.[1]
  if (variable) {
    const inner = new RegExp(` at "(${variable}[.[][^"]*)"; `).exec(message)?.[1]
    return [{ message, path: (inner ?? variable).match(/\w+/g) }]
  }
  if (extensions.code !== 'BAD_USER_INPUT') return undefined
  return extensions.issues ?? [{ message, path: extensions.argumentName ?? [] }]
}

function caughtError(described: Record<string, unknown>, replyStatus: number): CaughtError {
  const extensions = fieldsOf(described.extensions)
  const { code, stacktrace, originalError } = extensions
  const message = String(described.message)
  const field = Array.isArray(described.path) ? described.path.join('.') : undefined
  // In development Yoga adds the error that it has masked, and Apollo its stack.
  const stack = itemsOf(stacktrace).join('\n')
  const error = errorFrom({ message, code, stack, ...fieldsOf(originalError) }, 'GraphQLError')
  // An error with no field came before execution, so the request was at fault.
  const isUnexpected = field !== undefined || code === 'INTERNAL_SERVER_ERROR'
  const variableIssues = issuesOf(message, extensions)
  const status = variableIssues
    ? 400
    : (STATUSES.get(code) ?? (isUnexpected || replyStatus >= 500 ? 500 : 400))
  const isInvalid = status === 400 && field === undefined && 'locations' in described
  return {
    error,
    status,
    issues: variableIssues ?? (isInvalid ? message : undefined),
    ...(field && { field }),
  }
}

/** The operations of a GraphQL request. One with no name is known by its top-level fields. */
export function graphqlCalls(traffic: Traffic): OperationCall[] | undefined {
  const requests = requestsIn(traffic)
  if (requests.length === 0) return undefined
  const isEndpoint = ENDPOINT.test(traffic.path)
  const definitions = requests.map((request) => definitionFor(fieldsOf(request)))
  if (!isEndpoint && !definitions.every(Boolean)) return undefined
  const text = traffic.responseText()
  const isStream = `${traffic.responseHeaders['content-type']}`.includes('event-stream')
  const replies = isStream ? eventsIn(text).map(({ data }) => data) : [parseJson(text)].flat()
  const isGraphql = requests.every((request, index) =>
    isEndpoint
      ? hasOnly(request, REQUEST_KEYS) || definitions[index]
      : hasOnly(request, REQUEST_KEYS) && answers(replies[index], definitions[index]),
  )
  // A browser that opens such a URL gets GraphiQL.
  if (!isGraphql || `${traffic.responseHeaders['content-type']}`.includes('html')) return undefined
  return requests.map(fieldsOf).map(({ operationName, variables }, index) => {
    const definition = definitions[index]
    const given = typeof operationName === 'string' ? operationName : ''
    const own = requests.length === 1 ? replies : [replies[index]]
    const errors = own.flatMap((reply) => itemsOf(fieldsOf(reply).errors)).filter(isRecord)
    return {
      library: 'GraphQL',
      name: given || definition?.name || definition?.fields.join('+') || '(unnamed)',
      input: variables,
      errors: errors.map((error) => caughtError(error, traffic.status)),
    }
  })
}
