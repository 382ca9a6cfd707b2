/**
 * esbuild puts files into one chunk only if the same entry points reach them, and each `import()`
 * makes an entry point. That would scatter the eager code over dozens of chunks. So each such entry
 * point is replaced by a module that also imports the whole worker: all of them then reach all the
 * eager code, which becomes one chunk. The main module only exports the worker's names from it.
 */
import { type BuildOptions, build, type Plugin } from 'esbuild'
import { sourceName } from './barrels.ts'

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

/** Leaves out the entry points that `isUnused` says so of, by their names in the metafile. */
export const entryPoints = (
  source: string,
  syntax: BuildOptions,
  isUnused: (entryPoint: string) => boolean,
  standIns = new Map<string, Promise<string | undefined>>(),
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
        const path = sourceName(resolveDir, target.path)
        if (isUnused(path) || isUnused(`${LAZY}:${path}`)) return { external: true }
        if (!standIns.has(path)) standIns.set(path, standIn(target.path, syntax))
        const contents = await standIns.get(path)
        return contents ? { path, namespace: LAZY, pluginData: contents } : undefined
      },
    )
    onLoad({ filter: /./, namespace: LAZY }, ({ pluginData }) => ({
      contents: pluginData,
      resolveDir,
    }))
  },
})
