/** Bundles a worker as wrangler would, but leaves what is behind `import()` in modules of its own. */
import { realpathSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { type BuildOptions, build, type Metafile, type Plugin } from 'esbuild'
import { escapeNonAscii, lowerTemplates } from './ascii.ts'
import { COPY, copiedFiles, copyUnneeded, sourcesIn } from './barrels.ts'
import { chunkNames, reachable } from './chunks.ts'
import { ENTRY, entryPoints } from './entry-points.ts'
import { type FileModule, fileImports, type Rule } from './file-imports.ts'
import { aliases, nodeCompat } from './resolve.ts'
import { type Code, rewrite } from './rewrite.ts'

/** What wrangler's configuration and flags say of the bundle. */
export interface BundleOptions {
  /** The folder of the configuration. */
  root: string
  compatibilityDate: string
  compatibilityFlags: readonly string[]
  minify?: boolean
  keepNames: boolean
  define: Record<string, string>
  alias: Record<string, string>
  rules: readonly Rule[]
  tsconfig?: string
  jsxFactory?: string
  jsxFragment?: string
  /** For `process.env.NODE_ENV`, unless that variable is set. */
  mode: 'development' | 'production'
  /** The folder from which source maps name their sources. Without it there are none. */
  mapsFrom?: string
}

export interface Chunk extends Code {
  name: string
  /** The source files of which it has at least a byte, with how many. */
  files: Record<string, number>
  /** Whether it is loaded as the worker starts. */
  isEager: boolean
}

export interface Bundle {
  /** The main module comes first. */
  chunks: [Chunk, ...Chunk[]]
  /** The imported files that are not code. */
  files: FileModule[]
  /** Of the main module. */
  exports: string[]
  warnings: string[]
}

/** The source of a module that stands for another. */
export const reexport = (path: string, names: readonly string[] = ['default']): string =>
  `export * from ${JSON.stringify(path)}\nexport { ${names} } from ${JSON.stringify(path)}\n`

function defines({ mode, define, compatibilityFlags }: BundleOptions): Record<string, string> {
  const nodeEnv = JSON.stringify(process.env.NODE_ENV || mode)
  return {
    ...(!compatibilityFlags.includes('no_global_navigator') && {
      'navigator.userAgent': '"Cloudflare-Workers"',
    }),
    'process.env.NODE_ENV': nodeEnv,
    'global.process.env.NODE_ENV': nodeEnv,
    'globalThis.process.env.NODE_ENV': nodeEnv,
    ...define,
  }
}

/** How each single file is read. */
const syntaxOf = ({ root, tsconfig, jsxFactory, jsxFragment }: BundleOptions): BuildOptions => ({
  absWorkingDir: root,
  target: 'es2024',
  // The eager chunk would wait for a lazy one, which waits for the eager chunk.
  supported: { 'import-source': true, using: true, 'top-level-await': false },
  loader: { '.js': 'jsx', '.mjs': 'jsx', '.cjs': 'jsx' },
  tsconfig,
  jsxFactory,
  jsxFragment,
  logLevel: 'silent',
})

function optionsFor(options: BundleOptions): BuildOptions {
  const { WRANGLER_BUILD_CONDITIONS, WRANGLER_BUILD_PLATFORM } = process.env
  return {
    ...syntaxOf(options),
    entryPoints: { index: ENTRY },
    outdir: options.mapsFrom ?? options.root,
    bundle: true,
    splitting: true,
    format: 'esm',
    minify: options.minify,
    keepNames: options.keepNames,
    define: defines(options),
    conditions: WRANGLER_BUILD_CONDITIONS?.split(',') ?? ['workerd', 'worker', 'browser'],
    platform: WRANGLER_BUILD_PLATFORM as BuildOptions['platform'],
    external: ['cloudflare:*', '__STATIC_CONTENT_MANIFEST'],
    sourcemap: options.mapsFrom !== undefined && 'external',
  }
}

/** Builds again until nothing is there twice or in vain. Each round only adds to the two sets. */
async function compile(
  source: string,
  options: BundleOptions,
  resolvers: Plugin[],
): Promise<{ outputs: Metafile['outputs']; read(name: string): string; warnings: string[] }> {
  const syntax = syntaxOf(options)
  const common = { ...optionsFor(options), metafile: true, write: false } as const
  // Locally, a quick rebuild is worth more than a small start.
  const isQuick = options.mode === 'development'
  const start = isQuick
    ? undefined
    : await build({
        ...common,
        sourcemap: false,
        plugins: [entryPoints(source, syntax, () => true), ...resolvers],
      })
  const needed = new Set(sourcesIn(start?.metafile.outputs ?? {}))
  const unused = new Set<string>()
  const plugins = [
    entryPoints(source, syntax, (entryPoint) => unused.has(entryPoint)),
    ...(start ? [copyUnneeded(options.root, start.metafile.inputs, needed)] : []),
    ...resolvers,
    lowerTemplates(syntax),
  ]
  for (;;) {
    const { metafile, outputFiles, warnings } = await build({ ...common, plugins })
    // esbuild makes a chunk even for an import() that it has dropped, and keeps all that this uses.
    const used = reachable(metafile.outputs, ['import-statement', 'dynamic-import'])
    const dropped = Object.entries(metafile.outputs).flatMap(([path, { entryPoint }]) =>
      entryPoint && !used.has(path) && !unused.has(entryPoint) ? entryPoint : [],
    )
    const copied = copiedFiles(metafile.outputs)
    if (dropped.length > 0 && !isQuick) for (const entryPoint of dropped) unused.add(entryPoint)
    else if (copied.some((file) => needed.has(file))) throw new Error(`${copied} would exist twice`)
    else if (copied.length > 0) for (const file of copied) needed.add(file)
    else {
      const texts = new Map(outputFiles.map(({ path, text }) => [path, text]))
      const outputs = Array.from(used, (path) => [path, metafile.outputs[path]])
      return {
        outputs: Object.fromEntries(outputs),
        read: (path) => texts.get(resolve(options.root, path)) ?? '',
        warnings: warnings.flatMap(({ text, location }) =>
          location?.file.endsWith(COPY) ? [] : `${text} (${location?.file}:${location?.line})`,
        ),
      }
    }
  }
}

/** `source` is the main module, in TypeScript, as if it lay in the root. Throws esbuild's errors. */
export async function bundleWorker(source: string, given: BundleOptions): Promise<Bundle> {
  // esbuild names files by their real paths.
  const options = { ...given, root: realpathSync(given.root) }
  const files = new Map<string, FileModule>()
  const node = await nodeCompat(options)
  const { outputs, read, warnings } = await compile(node.prelude + source, options, [
    aliases(options.alias, join(options.root, '/')),
    fileImports(options.rules, files),
    node.plugin,
  ])
  const eager = reachable(outputs, ['import-statement'])
  const names = chunkNames(outputs, eager)
  const specifiers = new Map(
    Array.from(names, ([path, name]) => [`"./${basename(path)}"`, `"./${name}"`]),
  )
  const chunks = Object.entries(outputs).map(([path, { inputs }]): Chunk => {
    const code = { text: read(path), map: read(`${path}.map`) || undefined }
    const renamed = rewrite(
      code,
      /"\.\/[^"/]+-[A-Z\d]{8}\.js"/g,
      (old) => specifiers.get(old) ?? old,
    )
    const sizes = Object.entries(inputs).map(([file, input]) => [file, input.bytesInOutput])
    return {
      name: names.get(path) as string,
      ...escapeNonAscii(renamed),
      files: Object.fromEntries(sizes.filter(([, size]) => size)),
      isEager: eager.has(path),
    }
  })
  const imported = Object.values(outputs).flatMap(({ imports }) => imports.map(({ path }) => path))
  return {
    chunks: chunks as Bundle['chunks'],
    files: [...files.values()].filter(({ name }) => imported.includes(`./${name}`)),
    exports: Object.values(outputs)[0]?.exports ?? [],
    warnings,
  }
}
