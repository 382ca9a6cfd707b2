/** Imports of text, data and WebAssembly, which are uploaded as modules of those types. */
import { createHash } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { basename } from 'node:path'
import type { Plugin } from 'esbuild'

export interface Rule {
  type: string
  globs: string[]
  fallthrough?: boolean
}

export interface FileModule {
  /** Ends with its type, in lower case. */
  name: string
  type: 'Text' | 'Data' | 'CompiledWasm'
  contents: Buffer
}

const DEFAULT_RULES: readonly Rule[] = [
  { type: 'Text', globs: ['**/*.txt', '**/*.html', '**/*.sql'] },
  { type: 'Data', globs: ['**/*.bin'] },
  { type: 'CompiledWasm', globs: ['**/*.wasm', '**/*.wasm?module'] },
]

/** By these, wrangler finds a bundle's modules in its folder. They leave a site's own rules in force. */
export const BUNDLE_RULES: readonly Rule[] = [
  { type: 'ESModule', globs: ['**/*.js'], fallthrough: true },
  ...DEFAULT_RULES.map(({ type }) => ({
    type,
    globs: [`**/*.${type.toLowerCase()}`],
    fallthrough: true,
  })),
]

const RESOLVING = Symbol()

/** Wrangler holds a glob against the import as it is written, and a star takes slashes too. */
const patternOf = (glob: string): string =>
  glob.replace(/[$()+.?[\\\]^{|}]/g, '\\$&').replace(/\*+/g, '.*')

/** A rule ends the search for its type, unless it falls through. */
function inForce(own: readonly Rule[]): Rule[] {
  const all = [...own, ...DEFAULT_RULES]
  return all.filter(
    ({ type }, index) =>
      DEFAULT_RULES.some((rule) => rule.type === type) &&
      all.slice(0, index).every((rule) => rule.type !== type || rule.fallthrough),
  )
}

/** Adds to `found`, by name. */
export const fileImports = (rules: readonly Rule[], found: Map<string, FileModule>): Plugin => ({
  name: 'file-imports',
  setup({ onResolve, resolve }) {
    for (const { type, globs } of inForce(rules)) {
      const filter = new RegExp(`^(${globs.map(patternOf).join('|')})$`)
      onResolve({ filter }, async ({ path, resolveDir, importer, pluginData }) => {
        if (pluginData === RESOLVING) return undefined
        const from = {
          resolveDir,
          importer,
          kind: 'import-statement',
          pluginData: RESOLVING,
        } as const
        const file = await resolve(path.replace(/\?.*/, ''), from)
        if (file.errors.length > 0) return { errors: file.errors }
        const contents = await readFile(file.path)
        const hash = createHash('sha256').update(contents).digest('hex').slice(0, 12)
        const name = `${basename(file.path).replace(/[^\w.-]/g, '_')}.${hash}.${type.toLowerCase()}`
        found.set(name, { name, type: type as FileModule['type'], contents })
        return { path: `./${name}`, external: true }
      })
    }
  },
})
