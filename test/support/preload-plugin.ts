import { relative, resolve } from 'node:path'

/** Once the types are stripped, code has double quotes, and comments keep their single ones. */
const DYNAMIC_IMPORT = /\bimport\(\s*"(?:\.[^"]+|stripe)"\s*\)/g

/**
 * In a deployed worker, `import()` does no I/O. Under Vitest each is a subrequest, and the first can
 * take seconds, so the course of a seeded race would depend on which tests ran before it.
 * This Vite plugin hands each `import()` of the source to preload.ts.
 */
export const preloadPlugin = () => ({
  name: 'preload',
  transform(code, id) {
    if (!/^(src|modules|blocks|plugins)[\\/]/.test(relative('.', id))) return undefined
    const loaders = []
    const rewritten = code.replace(
      DYNAMIC_IMPORT,
      (call) => `__lazy[${loaders.push(`() => ${call}`) - 1}]()`,
    )
    if (loaders.length === 0) return undefined
    return {
      code: `${rewritten}
import { preload as __preload } from ${JSON.stringify(resolve('test/support/preload.ts'))}
const __lazy = [${loaders}].map(__preload)`,
      // No line has moved.
      map: null,
    }
  },
})
