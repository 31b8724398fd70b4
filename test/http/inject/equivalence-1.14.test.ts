import { serve } from 'node-server-1.14'
import { testEquivalence } from './equivalence.ts'

// With or without Lantern, this version sends a string's own Content-Length twice.
testEquivalence(serve, ({ form, explicitLength }) => !(form === 'string' && explicitLength))
