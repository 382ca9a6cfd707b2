import { resolve } from 'node:path'
import { type BuildOptions, type BuildResult, buildSync } from 'esbuild'
import { type Bundle, type BundleOptions, bundleWorker, reexport } from '../src/cli/build/bundle.ts'

/** A path, or else the source. */
type Entry = string | { contents: string }

/** As wrangler.toml has wrangler build a worker. */
const build = (
  entry: Entry,
  options: BuildOptions,
): BuildResult<{ write: false; metafile: true }> =>
  buildSync({
    ...(typeof entry === 'string'
      ? { entryPoints: [entry] }
      : { stdin: { ...entry, loader: 'ts', resolveDir: '.' } }),
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2024',
    conditions: ['workerd', 'worker', 'browser'],
    tsconfig: 'tsconfig.json',
    ...options,
    metafile: true,
    write: false,
  })

/** What `flexedge deploy` uploads with the starter's configuration, but for the source maps. */
export const split = (entry: Entry, options: Partial<BundleOptions> = {}): Promise<Bundle> =>
  bundleWorker(typeof entry === 'string' ? reexport(resolve(entry)) : entry.contents, {
    root: resolve('.'),
    compatibilityDate: '2026-12-01',
    compatibilityFlags: [],
    minify: true,
    keepNames: false,
    define: {},
    alias: {},
    rules: [],
    tsconfig: resolve('tsconfig.json'),
    mode: 'production',
    ...options,
  })

/** A bundle as Miniflare's options. The Worker Loader takes each chunk's `name` and `text` as they are. */
export const miniflareModules = ({ chunks, files }: Bundle) => ({
  modulesRoot: '/',
  modules: [
    ...chunks.map(({ name, text }) => ({
      type: 'ESModule' as const,
      path: `/${name}`,
      contents: text,
    })),
    ...files.map(({ name, type, contents }) => ({ type, path: `/${name}`, contents })),
  ],
})

/** A worker's code in one file, as plain `wrangler deploy` uploads it. */
export const bundle = (entry: Entry, minify = true, tsconfig = 'tsconfig.json'): string =>
  build(entry, { minify, tsconfig }).outputFiles[0]?.text ?? ''

/** The files of which that has at least a byte. */
export const bundledFiles = (entry: Entry): string[] =>
  Object.values(build(entry, {}).metafile.outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((file) => inputs[file]?.bytesInOutput),
  )
