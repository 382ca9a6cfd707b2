import { resolve } from 'node:path'
import { cloudflareTest } from '@cloudflare/vitest-plugin'
import { defineConfig } from 'vitest/config'

process.env.CLOUDFLARE_CF_FETCH_ENABLED = 'false'
process.env.WRANGLER_SEND_METRICS = 'false'

const suite = (name: string) => ({
  name,
  include: [`test/${name}/**/*.test.ts`],
  // Generous, since they only catch a hang: no test here measures speed.
  testTimeout: 120_000,
  hookTimeout: 120_000,
})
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
  { find: /^flexedge\/(core|import|testing)$/, replacement: resolve('src/exports/$1.ts') },
  { find: /^flexedge\/modules\/(.*)/, replacement: resolve('modules/$1/index.ts') },
  { find: 'flexedge/plugins', replacement: resolve('plugins/index.ts') },
]

// Loading the source takes seconds, so files share an isolate. Storage is reset before each test.
const inWorkerd = (name: string) => ({
  resolve: { alias },
  plugins: [cloudflareTest({ miniflare })],
  test: { ...suite(name), isolate: false, setupFiles: ['test/support/setup.ts'] },
})

export default defineConfig({
  test: {
    silent: 'passed-only',
    projects: [
      ...['worker', 'limits'].map(inWorkerd),
      ...['node', 'cli', 'browser', 'package'].map((name) => ({
        resolve: { alias },
        test: suite(name),
      })),
      { test: { ...suite('faults'), testTimeout: 900_000 } },
    ],
  },
})
