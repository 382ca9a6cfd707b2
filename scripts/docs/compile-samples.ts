/**
 * Compiles the manual's TypeScript. A sample that begins with a file's name, as `// site/post.ts`, is a whole
 * file, and those of one page can import each other. Any other may use the package's exports, and the
 * values in test/support/samples/, without importing them.
 */

import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { type API, type Diagnostic, type Project, SymbolFlags } from 'typescript/sync'
import type { Problem } from './entry.ts'
import { readPackage } from './package-api.ts'
import type { Sample } from './samples.ts'

/** `ctx` is a template's in the first, and a module's in the second. A sample must compile with one of them. */
const CONTEXTS = ['page', 'module'].map((name) => resolve(`test/support/samples/${name}.ts`))
const DEPRECATED = [6385, 6387]

/** The line that imports it, by name. */
type Imports = ReadonlyMap<string, string>

function packageImports(project: Project): Imports {
  const exported = readPackage(project).filter(({ from }) => from.length > 0)
  return new Map([
    ...exported.toReversed().map(({ name: whole, symbol, from }): [string, string] => {
      const [name = ''] = whole.split('.')
      const kind = symbol.flags & SymbolFlags.Value ? '' : 'type '
      return [name, `import { ${kind}${name} } from '${from[0]}'`]
    }),
    ['v', "import * as v from 'valibot'"],
    ['Hono', "import { Hono } from 'hono'"],
  ])
}

const contextImports = (file: string): [string, string][] =>
  Array.from(
    readFileSync(file, 'utf8').matchAll(/^export (?:declare )?const (\w+)/gm),
    ([, name = '']) => [name, `import { ${name} } from '${file}'`],
  )

const DECLARATION =
  /^(?:export )?(?:(?:const|let) (?:[{[].*?[}\]](?= =)|\w+)|(?:async )?(?:function\*?|class|interface|type) \w+|import .*? from)/gms

function withImports(code: string, imports: Imports): string {
  const wordsIn = (text = ''): Set<string> => new Set(text.match(/\w+/g))
  const free = wordsIn(code).difference(wordsIn(code.match(DECLARATION)?.join(' ')))
  return `${[...free].flatMap((name) => imports.get(name) ?? []).join('; ')}\n${code}\nexport {}\n`
}

/** The files for each sample, of which one has to compile. */
function writeSamples(samples: readonly Sample[], folder: string, imports: Imports): string[][] {
  const [ofPage = [], ofModule = []] = CONTEXTS.map(contextImports)
  const variants = [new Map([...imports, ...ofPage]), new Map([...imports, ...ofPage, ...ofModule])]
  const nameOf = ({ code }: Sample): string | undefined => /^\/\/ (\S+\.tsx?)\n/.exec(code)?.[1]
  function write(page: string, name: string, code: string): string {
    const file = join(folder, page, name)
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, code)
    return file
  }
  return samples.map((sample, index) => {
    const { page, language, code } = sample
    const name = nameOf(sample)
    if (!name) {
      const codes = new Set(variants.map((each) => withImports(code, each)))
      return [...codes].map((each, variant) => write(page, `${index}-${variant}.${language}`, each))
    }
    // Where a page shows a file again, the others import its last version.
    const isLast =
      samples.findLast((each) => each.page === page && nameOf(each) === name) === sample
    return [write(page, isLast ? name : name.replace(/(?=\.tsx?$)/, `.${index}`), code)]
  })
}

const textOf = ({ text, messageChain = [] }: Diagnostic): string =>
  [text, ...messageChain.map(textOf)].join(' ')

/** A page with `<!-- starter minimal -->` builds on that starter's files. */
export function compileSamples(
  api: API,
  project: Project,
  pages: ReadonlyMap<string, string>,
  samples: readonly Sample[],
): Problem[] {
  mkdirSync('dist', { recursive: true })
  const folder = mkdtempSync(resolve('dist/samples-'))
  try {
    for (const [page, text] of pages) {
      const [, starter] = /^<!-- starter (\w+) -->/m.exec(text) ?? []
      if (starter)
        cpSync(`starters/${starter}/site`, join(folder, page, 'site'), { recursive: true })
    }
    const files = writeSamples(samples, folder, packageImports(project))
    const program = api.createProgram(
      [...files.flat(), ...CONTEXTS],
      // As in the starters. A class that is exported only as a type can then be imported like any other.
      { ...project.program.getCompilerOptions(), verbatimModuleSyntax: false },
    )
    const errorsIn = (file: string): Diagnostic[] => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
      ...program.getSuggestionDiagnostics(file).filter(({ code }) => DEPRECATED.includes(code)),
    ]
    const ofContexts = CONTEXTS.flatMap((file) =>
      errorsIn(file).map((error) => ({ file, message: textOf(error) })),
    )
    const ofSamples = samples.flatMap(({ page, code }, index) => {
      const tried = (files[index] ?? []).map(errorsIn).sort((a, b) => a.length - b.length)
      return (tried[0] ?? []).map((error) => ({
        file: page,
        message: `The sample "${code.split('\n')[0]}": ${textOf(error).slice(0, 400)}`,
      }))
    })
    return [...ofContexts, ...ofSamples]
  } finally {
    rmSync(folder, { recursive: true })
  }
}
