import { it } from 'vitest'
import { expectTypesToHold } from '../support/cli.ts'

it('infers the types in test/types, refuses what is marked there, and holds the stand-in of Stripe to its types', () => {
  expectTypesToHold('test/types', 'types')
})
