import { existsSync, statfsSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { resolve } from 'node:path'
import { cloudflareTest } from '@cloudflare/vitest-plugin'
import { defineConfig } from 'vitest/config'
import { preloadPlugin } from './test/support/preload-plugin.ts'
import { snapshotService } from './test/support/snapshot-service.ts'

process.env.CLOUDFLARE_CF_FETCH_ENABLED = 'false'
process.env.WRANGLER_SEND_METRICS = 'false'
// Each run of the command would strip its types and compile them again.
process.env.NODE_COMPILE_CACHE ??= resolve('dist/compile-cache')
// tsc is written in Go, whose collector would take a quarter of its time.
process.env.GOGC ??= '400'

// The runtime syncs its files after each write, which costs nothing where they are in memory.
const onDisk = { TMPDIR: tmpdir() }
const memory = existsSync('/dev/shm') && statfsSync('/dev/shm')
if (memory && memory.bavail * memory.bsize > 2 ** 31) process.env.TMPDIR ??= '/dev/shm'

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
  serviceBindings: { SNAPSHOTS: snapshotService },
}

// The package's own exports name its build, and the tests are of its source.
const alias = [
  { find: /^flexedge$/, replacement: resolve('src/index.ts') },
  {
    find: /^flexedge\/(core|import|markdown|module|testing)$/,
    replacement: resolve('src/exports/$1.ts'),
  },
  { find: /^flexedge\/modules\/(.*)/, replacement: resolve('modules/$1/index.ts') },
  { find: /^flexedge\/(blocks|plugins)$/, replacement: resolve('$1/index.ts') },
  { find: 'flexedge/uikit', replacement: resolve('plugins/index.ts') },
  { find: 'flexedge/manifest', replacement: resolve('src/core/config/manifest.ts') },
]

// Loading the source takes seconds, so files share an isolate or a process.
const inWorkerd = (name: string) => ({
  resolve: { alias },
  plugins: [cloudflareTest({ miniflare, verbose: false }), preloadPlugin()],
  test: {
    ...suite(name),
    isolate: false,
    setupFiles: ['test/support/setup.ts'],
    // These have many files, which would be transformed and sent one by one.
    deps: { optimizer: { ssr: { enabled: true, include: ['stripe', 'htmlparser2', 'parse5'] } } },
  },
})
const inNode = (name: string, more = {}) => ({
  resolve: { alias },
  test: { ...suite(name), isolate: false, restoreMocks: true, unstubEnvs: true, ...more },
})

export default defineConfig({
  test: {
    silent: 'passed-only',
    // One more than the cores, since a worker often waits for a runtime or a browser.
    maxWorkers: availableParallelism() + 1,
    projects: [
      ...['worker', 'limits'].map(inWorkerd),
      inNode('node'),
      inNode('cli', { globalSetup: 'test/support/build-command.ts' }),
      inNode('browser', { globalSetup: 'test/support/build-assets.ts' }),
      { resolve: { alias }, test: { ...suite('package'), env: onDisk } },
      { test: { ...suite('faults'), testTimeout: 900_000, env: onDisk } },
    ],
  },
})
