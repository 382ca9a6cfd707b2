import { buildSync } from 'esbuild'

/** A worker's code, built as wrangler.toml has wrangler build it. `entry` is a path, or else the source. */
export function bundle(entry: string | { contents: string }, minify = true): string {
  const { outputFiles } = buildSync({
    ...(typeof entry === 'string'
      ? { entryPoints: [entry] }
      : { stdin: { ...entry, loader: 'ts', resolveDir: '.' } }),
    bundle: true,
    minify,
    format: 'esm',
    target: 'es2024',
    conditions: ['workerd', 'worker', 'browser'],
    tsconfig: 'tsconfig.json',
    write: false,
  })
  return outputFiles[0]?.text ?? ''
}
