import { type BuildResult, buildSync } from 'esbuild'

/** A path, or else the source. */
type Entry = string | { contents: string }

/** As wrangler.toml has wrangler build a worker. */
const build = (entry: Entry, minify: boolean): BuildResult<{ write: false; metafile: true }> =>
  buildSync({
    ...(typeof entry === 'string'
      ? { entryPoints: [entry] }
      : { stdin: { ...entry, loader: 'ts', resolveDir: '.' } }),
    bundle: true,
    minify,
    format: 'esm',
    target: 'es2024',
    conditions: ['workerd', 'worker', 'browser'],
    tsconfig: 'tsconfig.json',
    metafile: true,
    write: false,
  })

/** A worker's code. */
export const bundle = (entry: Entry, minify = true): string =>
  build(entry, minify).outputFiles[0]?.text ?? ''

/** The files of which that has at least a byte. */
export const bundledFiles = (entry: Entry): string[] =>
  Object.values(build(entry, true).metafile.outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((file) => inputs[file]?.bytesInOutput),
  )
