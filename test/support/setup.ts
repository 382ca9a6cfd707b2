import { env } from 'cloudflare:workers'
import fc from 'fast-check'
import { afterEach, beforeAll, beforeEach, expect, vi } from 'vitest'
import { settle } from './background.ts'
import { loadLazyCode } from './preload.ts'
import { clearStorage } from './snapshots.ts'
import { oversizedTables } from './strict-d1.ts'

fc.configureGlobal({ seed: 20261218 })

// Production refuses more iterations than this, and local workerd does not.
const deriveBits = crypto.subtle.deriveBits.bind(crypto.subtle)
crypto.subtle.deriveBits = async (algorithm, ...rest) => {
  if (algorithm.iterations > 100_000)
    throw new Error('Pbkdf2 failed: iteration counts above 100000 are not supported')
  return deriveBits(algorithm, ...rest)
}

// Stripe's package takes a stack at each call. For each of its frames, Vite would search the whole
// bundle for a source map that it does not have.
const { prepareStackTrace } = Error
Error.prepareStackTrace = (error, frames) =>
  prepareStackTrace(
    error,
    frames.filter((frame) => !frame.getFileName()?.includes('/deps_ssr/')),
  )

beforeAll(loadLazyCode)
beforeEach(clearStorage)
afterEach(async () => {
  await settle()
  vi.restoreAllMocks()
  expect(await oversizedTables(env.DB)).toEqual([])
})
