import { serve } from 'node-server-1.14'
import { testEquivalence } from './equivalence.ts'

testEquivalence(serve)
