/** Imports that wrangler sends elsewhere: the site's aliases, and Node's modules. */
import { createRequire } from 'node:module'
import type { Plugin } from 'esbuild'
import { importFromWrangler, wranglerRequire } from '../wrangler.ts'

interface Compatibility {
  compatibilityDate: string
  compatibilityFlags: readonly string[]
}

/** What unenv says a runtime lacks. */
interface Polyfills {
  alias: Record<string, string>
  external: string[]
  /** Globals, each with its module, or with its module and export. */
  inject: Record<string, string | [string, string]>
  polyfill: string[]
}

const anyOf = (names: readonly string[]): RegExp =>
  new RegExp(`^(${names.map((name) => name.replace(/[^\w/-]/g, '\\$&')).join('|')})$`)

/** `root` ends with a slash. */
export const aliases = (alias: Readonly<Record<string, string>>, root: string): Plugin => ({
  name: 'aliases',
  setup({ onResolve }) {
    onResolve({ filter: anyOf(Object.keys(alias)) }, ({ path }) => ({
      path: createRequire(root).resolve(alias[path] as string),
    }))
  },
})

function hasPolyfills({
  compatibilityDate: date,
  compatibilityFlags: flags,
}: Compatibility): boolean {
  if (flags.includes('nodejs_compat_v2')) return true
  const since = flags.includes('nodejs_compat') ? '2024-09-23' : '2026-08-04'
  return date >= since && !flags.includes('no_nodejs_compat_v2')
}

/** From the packages that the site's wrangler uses, so that both builds agree. */
async function polyfillsFor(compatibility: Compatibility): Promise<Polyfills> {
  const { defineEnv } = await importFromWrangler<{
    defineEnv(options: object): { env: Polyfills }
  }>('unenv')
  const { getCloudflarePreset } = await importFromWrangler<{
    getCloudflarePreset(options: Compatibility): object
  }>('@cloudflare/unenv-preset')
  const { env } = defineEnv({ presets: [getCloudflarePreset(compatibility)], npmShims: true })
  // Wrangler leaves this package as it is.
  delete env.alias.debug
  return env
}

const located = (specifier: string): string => JSON.stringify(wranglerRequire().resolve(specifier))

function globalsOf({ inject, polyfill }: Polyfills): string {
  const globals = Object.entries(inject).map(([name, from], index) => {
    const [module, exported] = typeof from === 'string' ? [from, 'default'] : from
    const source = module.startsWith('node:') ? JSON.stringify(module) : located(module)
    return `import { ${exported} as g${index} } from ${source}; globalThis.${name} = g${index}`
  })
  return [...polyfill.map((module) => `import ${located(module)}`), ...globals].join('\n')
}

/** What `require()` gives for an ES module: its default export, with its others on it. */
const asCommonJs = (specifier: string, isShim: boolean): string =>
  `import * as all from ${JSON.stringify(specifier)}
  module.exports = 'default' in all ? all.default : {}
  ${isShim ? "for (const name in all) if (name !== 'default') Object.defineProperty(module.exports, name, { value: all[name], enumerable: true })" : ''}`

const polyfilled = (polyfills: Polyfills): Plugin => ({
  name: 'node-polyfills',
  setup({ onResolve, onLoad, initialOptions: { absWorkingDir: resolveDir } }) {
    const { alias, external } = polyfills
    onResolve({ filter: anyOf(Object.keys(alias)) }, ({ path, kind }) => {
      const target = alias[path] as string
      if (kind === 'require-call') return { path, namespace: 'required' }
      if (external.includes(target)) return { path: target, external: true }
      return { path: wranglerRequire().resolve(target) }
    })
    onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: asCommonJs(path, !alias[`node:${path.replace(/^node:/, '')}`]),
      resolveDir,
    }))
    onResolve({ filter: /^flexedge:globals$/ }, () => ({ path: 'globals', namespace: 'flexedge' }))
    onLoad({ filter: /^globals$/, namespace: 'flexedge' }, () => ({
      contents: globalsOf(polyfills),
      resolveDir,
    }))
  },
})

/** `prelude` has to come first in the main module. */
export async function nodeCompat(
  compatibility: Compatibility,
): Promise<{ prelude: string; plugin: Plugin }> {
  if (hasPolyfills(compatibility))
    return {
      prelude: 'import "flexedge:globals";',
      plugin: polyfilled(await polyfillsFor(compatibility)),
    }
  const setup: Plugin['setup'] = ({ onResolve }) =>
    onResolve({ filter: /^node:/ }, () => ({ external: true }))
  return { prelude: '', plugin: { name: 'node-imports', setup } }
}
