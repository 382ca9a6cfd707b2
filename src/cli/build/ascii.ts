/**
 * V8 uses an ASCII module in place, and copies any other, at up to twice the size. esbuild escapes
 * all but regular expressions, comments and tagged templates.
 */
import { readFile } from 'node:fs/promises'
import { type BuildOptions, build, type OnLoadResult, type Plugin } from 'esbuild'
import { type Code, rewrite } from './rewrite.ts'

const NON_ASCII = /[\u0080-\uffff]/

/** A tag can see an escape in `strings.raw`, so a file's templates become calls where one is needed. */
async function lowered(path: string, syntax: BuildOptions): Promise<OnLoadResult | undefined> {
  const source = await readFile(path, 'utf8')
  if (!NON_ASCII.test(source) || !source.includes('`')) return undefined
  async function compiled(options: BuildOptions): Promise<string> {
    const file = { entryPoints: [path], outfile: `${path}.js` }
    const { outputFiles } = await build({ ...syntax, ...file, ...options, write: false })
    return outputFiles[0]?.text ?? ''
  }
  const plain = await compiled({ minifyWhitespace: true, legalComments: 'none' })
  if (!NON_ASCII.test(plain) || !plain.includes('`')) return undefined
  const supported = { ...syntax.supported, 'template-literal': false }
  return { contents: await compiled({ supported, sourcemap: 'inline' }), loader: 'js' }
}

export function lowerTemplates(syntax: BuildOptions): Plugin {
  const loaded = new Map<string, ReturnType<typeof lowered>>()
  return {
    name: 'lower-templates',
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: 'file' }, ({ path }) => {
        if (!loaded.has(path)) loaded.set(path, lowered(path, syntax))
        return loaded.get(path)
      }),
  }
}

/** For the rest. A backslash before such a character means nothing, unless it is escaped itself. */
export const escapeNonAscii = (code: Code): Code =>
  NON_ASCII.test(code.text)
    ? rewrite(code, /\\\\|\\?[\u0080-\uffff]/g, (found) => {
        const unit = found.charCodeAt(found.length - 1)
        return unit < 0x80 ? found : `\\u${unit.toString(16).padStart(4, '0')}`
      })
    : code
