import { reset } from 'cloudflare:test'
import fc from 'fast-check'
import { afterEach, beforeEach, vi } from 'vitest'
import { settle } from './background.ts'

fc.configureGlobal({ seed: 20261218 })

beforeEach(() => reset())
afterEach(async () => {
  await settle()
  vi.restoreAllMocks()
})
