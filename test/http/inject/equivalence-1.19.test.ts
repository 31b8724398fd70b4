import { serve } from 'node-server-1.19'
import { testEquivalence } from './equivalence.ts'

testEquivalence(serve)
