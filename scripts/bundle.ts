import { basename } from 'node:path'
import { type BuildOptions, type BuildResult, buildSync } from 'esbuild'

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

/** A worker's code. */
export const bundle = (entry: Entry, minify = true): string =>
  build(entry, { minify }).outputFiles[0]?.text ?? ''

/** The files of which that has at least a byte. */
export const bundledFiles = (entry: Entry): string[] =>
  Object.values(build(entry, {}).metafile.outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((file) => inputs[file]?.bytesInOutput),
  )

/** The code that runs before a first page. What is behind `import()` waits for its first use. */
export function eagerCode(entry: Entry): string {
  const { metafile, outputFiles } = build(entry, {
    splitting: true,
    outdir: 'out',
    entryNames: 'main',
  })
  const eager = new Set(['out/main.js'])
  for (const file of eager)
    for (const { kind, path } of metafile.outputs[file]?.imports ?? [])
      if (kind === 'import-statement') eager.add(path)
  return outputFiles
    .flatMap(({ path, text }) => (eager.has(`out/${basename(path)}`) ? text : []))
    .join('')
}
