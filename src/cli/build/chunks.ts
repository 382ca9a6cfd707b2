/** Reads esbuild's account of its chunks. */
import type { ImportKind, Metafile } from 'esbuild'
import { ENTRY } from './entry-points.ts'

type Outputs = Metafile['outputs']

/** The main module, and after it each chunk that it reaches through imports of these kinds. */
export function reachable(outputs: Outputs, kinds: readonly ImportKind[]): Set<string> {
  const found = new Set(Object.keys(outputs).filter((path) => outputs[path]?.entryPoint === ENTRY))
  for (const from of found)
    for (const { path, kind, external } of outputs[from]?.imports ?? [])
      if (!external && kinds.includes(kind as ImportKind)) found.add(path)
  return found
}

/** `manage-api` for `src/manage/api.ts`, and `stripe` for any file of that package. */
function nameOf(file: string): string {
  const library = /.*node_modules\/@?((?<=@)[^/]+\/[^/]+|[^/]+)/.exec(file)?.[1]
  const parts = file.replace(/^lazy:|(\/index)?\.\w+$/g, '').split('/')
  const name = library && library !== 'flexedge' ? library : parts.slice(-2).join('-')
  return (
    name
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join('-') ?? 'chunk'
  )
}

/** A chunk is named for the file that is imported, or else for its largest. */
export function chunkNames(outputs: Outputs, eager: ReadonlySet<string>): Map<string, string> {
  const names = new Map<string, string>()
  const taken = new Set<string>()
  for (const [path, { entryPoint, inputs }] of Object.entries(outputs)) {
    const [largest] = Object.entries(inputs).sort(
      ([, a], [, b]) => b.bytesInOutput - a.bytesInOutput,
    )
    const lazyName = entryPoint ? nameOf(entryPoint) : `shared-${nameOf(largest?.[0] ?? 'helpers')}`
    const stem = entryPoint === ENTRY ? 'index' : eager.has(path) ? 'eager' : lazyName
    let name = stem
    for (let count = 2; taken.has(name); count++) name = `${stem}-${count}`
    taken.add(name)
    names.set(path, `${name}.js`)
  }
  return names
}
