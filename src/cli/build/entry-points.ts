/**
 * esbuild puts files into one chunk only if the same entry points reach them, and each `import()`
 * makes an entry point. That would scatter the eager code over dozens of chunks. So each such entry
 * point is replaced by a module that also imports the whole worker: all of them then reach all the
 * eager code, which becomes one chunk. The main module only exports the worker's names from it.
 */
import { relative, sep } from 'node:path'
import { type BuildOptions, build, type Plugin } from 'esbuild'

export const ENTRY = 'flexedge:main'
const LAZY = 'lazy'
const RESOLVING = Symbol()

/** Undefined for CommonJS, JSON, and a module that is imported only to be run. */
async function standIn(path: string, syntax: BuildOptions): Promise<string | undefined> {
  if (!/\.[cm]?[jt]sx?$/.test(path)) return undefined
  const { metafile, outputFiles } = await build({
    ...syntax,
    entryPoints: [path],
    metafile: true,
    write: false,
  })
  const [output] = Object.values(metafile.outputs)
  const [input] = Object.values(metafile.inputs)
  const hasExports = output?.exports.length || /^export \*/m.test(outputFiles[0]?.text ?? '')
  if (input?.format !== 'esm' || !hasExports) return undefined
  const from = JSON.stringify(path)
  return [
    `import "${ENTRY}"`,
    `export * from ${from}`,
    output?.exports.includes('default') ? `export { default } from ${from}` : '',
  ].join('\n')
}

/** `unused` has entry points, as the metafile names them, whose `import()` is known to be dropped. */
export const entryPoints = (
  source: string,
  syntax: BuildOptions,
  unused: ReadonlySet<string>,
): Plugin => ({
  name: 'entry-points',
  setup({ onResolve, onLoad, resolve }) {
    const resolveDir = syntax.absWorkingDir as string
    onResolve({ filter: /^flexedge:main$/ }, () => ({ path: 'main', namespace: 'flexedge' }))
    onLoad({ filter: /^main$/, namespace: 'flexedge' }, () => ({
      contents: source,
      loader: 'ts',
      resolveDir,
    }))

    onResolve(
      { filter: /./ },
      async ({ path: specifier, pluginData, with: attributes, ...from }) => {
        if (from.kind !== 'dynamic-import' || pluginData === RESOLVING) return undefined
        const target = await resolve(specifier, {
          ...from,
          with: attributes,
          pluginData: RESOLVING,
        })
        if (target.external || target.namespace !== 'file') return undefined
        const path = relative(resolveDir, target.path).replaceAll(sep, '/')
        if (unused.has(path) || unused.has(`${LAZY}:${path}`)) return { external: true }
        const contents = await standIn(target.path, syntax)
        return contents ? { path, namespace: LAZY, pluginData: contents } : undefined
      },
    )
    onLoad({ filter: /./, namespace: LAZY }, ({ pluginData }) => ({
      contents: pluginData,
      resolveDir,
    }))
  },
})
