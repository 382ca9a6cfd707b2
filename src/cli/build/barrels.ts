/**
 * To esbuild, all that an index file re-exports is eager once eager code takes one name from it,
 * even what only lazy code uses. So eager code is given copies of the files that it has no need of.
 * Lazy code does not use the copies, and esbuild drops them. A copy that stays was needed after all.
 */
import { readFile } from 'node:fs/promises'
import { relative, sep } from 'node:path'
import type { Metafile, Plugin, ResolveResult } from 'esbuild'

export const COPY = '?copy'
const RESOLVING = Symbol()

/** As the metafile names a file. */
export const sourceName = (root: string, path: string): string =>
  relative(root, path).replaceAll(sep, '/')

export const sourcesIn = (outputs: Metafile['outputs']): string[] =>
  Object.values(outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((file) => inputs[file]?.bytesInOutput),
  )

/** The files of which a copy has left code. They must be built again as needed, or they would exist twice. */
export const copiedFiles = (outputs: Metafile['outputs']): string[] =>
  sourcesIn(outputs).flatMap((file) => (file.endsWith(COPY) ? file.slice(0, -COPY.length) : []))

/** `inputs` are those of the eager code built alone. `needed` has what that needs, and may grow between builds. */
export function copyUnneeded(
  root: string,
  inputs: Metafile['inputs'],
  needed: ReadonlySet<string>,
): Plugin {
  // Resolving from a plugin is slow, and serves only to learn whether a file may be dropped.
  const resolved = new Map<string, Promise<ResolveResult>>()
  return {
    name: 'copy-unneeded',
    setup({ onLoad, onResolve, resolve }) {
      // Only so can the imports of a copy be told from those of its original.
      onLoad({ filter: /./, namespace: 'file' }, async ({ path, suffix }) =>
        suffix === COPY
          ? { contents: await readFile(path), loader: 'default', pluginData: COPY }
          : undefined,
      )
      onResolve({ filter: /./ }, async ({ path: specifier, pluginData, ...from }) => {
        const importer =
          from.namespace === 'file'
            ? sourceName(root, from.importer)
            : `${from.namespace}:${from.importer}`
        const isEager =
          pluginData === COPY ||
          (pluginData === undefined && (needed.has(importer) || from.namespace === 'flexedge'))
        if (!isEager || from.kind !== 'import-statement') return undefined
        const target = inputs[importer]?.imports.find(
          ({ original }) => original === specifier,
        )?.path
        if (!target || needed.has(target) || inputs[target]?.format !== 'esm') return undefined
        if (!resolved.has(target))
          resolved.set(target, resolve(specifier, { ...from, pluginData: RESOLVING }))
        const { path, sideEffects, namespace, suffix } = (await resolved.get(
          target,
        )) as ResolveResult
        return namespace === 'file' && !suffix ? { path, sideEffects, suffix: COPY } : undefined
      })
    },
  }
}
