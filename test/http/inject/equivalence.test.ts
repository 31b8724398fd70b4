import { serve } from '@hono/node-server'
import { testEquivalence } from './equivalence.ts'

testEquivalence(serve)
