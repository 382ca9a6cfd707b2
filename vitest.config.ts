import { resolve } from 'node:path'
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

// The package's own exports name its build, and the tests are of its source.
const alias = [
  { find: /^flexedge$/, replacement: resolve('src/index.ts') },
  { find: 'flexedge/plugins', replacement: resolve('plugins/index.ts') },
]

export default defineConfig({
  test: {
    silent: 'passed-only',
    projects: [
      {
        resolve: { alias },
        plugins: [cloudflareTest({ miniflare })],
        test: {
          ...patience,
          name: 'worker',
          include: ['test/worker/**/*.test.ts'],
          setupFiles: ['test/support/setup.ts'],
        },
      },
      { test: { ...patience, name: 'node', include: ['test/node/**/*.test.ts'] } },
      { test: { testTimeout: 900_000, name: 'faults', include: ['test/faults/**/*.test.ts'] } },
      { test: { ...patience, name: 'package', include: ['test/package/**/*.test.ts'] } },
      { test: { ...patience, name: 'browser', include: ['test/browser/**/*.test.ts'] } },
    ],
  },
})
