import { createTRPCClient, httpLink } from '@trpc/client'
import type { Router } from '../api/router.ts'

// Not `httpBatchLink`, so that each call is a request of its own.
export const trpc = createTRPCClient<Router>({ links: [httpLink({ url: '/trpc' })] })
