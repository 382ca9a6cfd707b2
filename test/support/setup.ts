import { reset } from 'cloudflare:test'
import fc from 'fast-check'
import { afterEach, beforeEach, vi } from 'vitest'

fc.configureGlobal({ seed: 20261218 })

beforeEach(() => reset())
afterEach(() => vi.restoreAllMocks())
