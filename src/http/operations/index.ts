import type { OperationCall, Traffic } from './call.ts'
import { graphqlCalls } from './graphql.ts'
import { orpcCalls } from './orpc.ts'
import type { TracedCall } from './orpc-tracer.ts'
import { trpcCalls } from './trpc.ts'

/** What a request asked of tRPC, oRPC or GraphQL. Any other request has no calls. */
export function operationCalls(traffic: Traffic, traced: TracedCall[]): OperationCall[] {
  if (traffic.method === 'OPTIONS' || traffic.method === 'HEAD') return []
  return orpcCalls(traffic, traced) ?? trpcCalls(traffic) ?? graphqlCalls(traffic) ?? []
}
