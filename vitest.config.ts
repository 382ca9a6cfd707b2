import { cloudflareTest } from '@cloudflare/vitest-plugin'
import { defineConfig } from 'vitest/config'

process.env.CLOUDFLARE_CF_FETCH_ENABLED = 'false'
process.env.WRANGLER_SEND_METRICS = 'false'

// Generous, since they only catch a hang: no test here measures speed.
const patience = { testTimeout: 120_000, hookTimeout: 120_000 }
const miniflare = {
  compatibilityDate: '2026-12-01',
  d1Databases: ['DB'],
  kvNamespaces: ['DOCUMENTS'],
  r2Buckets: ['MEDIA'],
  images: { binding: 'IMAGES' },
}

export default defineConfig({
  test: {
    silent: 'passed-only',
    projects: [
      {
        plugins: [cloudflareTest({ miniflare })],
        test: {
          ...patience,
          name: 'worker',
          include: ['test/worker/**/*.test.ts'],
          setupFiles: ['test/support/setup.ts'],
        },
      },
      { test: { ...patience, name: 'node', include: ['test/node/**/*.test.ts'] } },
      { test: { ...patience, name: 'browser', include: ['test/browser/**/*.test.ts'] } },
    ],
  },
})
