/** The stored name, fields and settings of the exported block types, from their definitions. */

import { type Checker, IndexKind, SignatureKind, SymbolFlags, type Type } from 'typescript/sync'
import { bundle } from '../bundle.ts'
import { code } from './entry.ts'
import type { Declared } from './package-api.ts'

// The source's own types would bring the worker's globals, which a script lacks.
type Label = string | Readonly<Record<string, string>>

interface Field {
  type: string
  settings: { label?: Label; required?: boolean; default?: unknown; options?: object }
}

interface Block {
  name: string
  title?: Label
  container?: boolean
  within?: string
  protected?: boolean
  fields: Readonly<Record<string, Field>>
  settings?: Readonly<Record<string, Field>>
}

type Exported = Block | readonly Block[] | (() => Block)

/** Where `field.*` has another name than the stored one. */
const TYPE_NAMES: Readonly<Record<string, string>> = {
  markup: 'richText',
  markupLine: 'richTextLine',
  multiOptions: 'options (several)',
}

const inEnglish = (label: Label = ''): string =>
  typeof label === 'string' ? label : (label.en ?? '')

function typeOf({ type, settings: { options, required } }: Field): string {
  const keys = Object.keys(options ?? {}).map(code)
  const name = `${TYPE_NAMES[type] ?? type}${required ? ', required' : ''}`
  return keys.length > 0 ? `${name}: ${keys.join(', ')}` : name
}

function defaultOf({ settings: { default: value } }: Field): string {
  if (value === undefined || value === '') return ''
  return code(typeof value === 'string' ? value : JSON.stringify(value))
}

/** Empty without rows. A column that is empty in every row is left out. */
function tableOf(heading: string, fields: Block['settings'] = {}): string {
  const rows = Object.entries(fields).map(([name, field]) => [
    code(name),
    typeOf(field),
    inEnglish(field.settings.label),
    defaultOf(field),
  ])
  if (rows.length === 0) return ''
  const headings = [heading, 'Type', 'Label', 'Default']
  return [headings, headings.map(() => '---'), ...rows]
    .map((cells) => cells.filter((_, column) => rows.some((row) => row[column])))
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n')
}

function describe(block: Block): string[] {
  const facts = [
    `**${inEnglish(block.title ?? block.name)}** is stored as ${code(block.name)}.`,
    block.container && 'It holds other blocks.',
    block.within && `It must be inside ${code(block.within)}.`,
    block.protected && 'It is protected.',
  ]
  return [
    facts.filter(Boolean).join(' '),
    tableOf('Field', block.fields),
    tableOf('Setting', block.settings),
  ]
}

/** Whether a constant is a block type, a list of them, or a function that returns one. */
function exportsBlocks(checker: Checker, { symbol, from }: Declared): boolean {
  if (from.length === 0 || !(symbol.flags & SymbolFlags.Variable)) return false
  const type = checker.getTypeOfSymbol(symbol)
  const isBlock = (each: Type | undefined): boolean =>
    each !== undefined && checker.getPropertyOfType(each, '~collectors') !== undefined
  return (
    isBlock(type) ||
    isBlock(checker.getIndexTypeOfType(type, IndexKind.Number)) ||
    checker
      .getSignaturesOfType(type, SignatureKind.Call)
      .some((signature) => isBlock(checker.getReturnTypeOfSignature(signature)))
  )
}

async function load(exports: readonly Declared[]): Promise<Record<string, Exported>> {
  const lines = exports.map(({ name, from }) => `export { ${name} } from '${from[0]}'`)
  const script = bundle({ contents: lines.join('\n') })
  return import(`data:text/javascript,${encodeURIComponent(script)}`)
}

/** The paragraphs for each export that has block types, by its name. */
export async function blockDetails(
  checker: Checker,
  listed: readonly Declared[],
): Promise<Map<string, string[]>> {
  const byName = new Map(listed.map((each) => [each.name, each]))
  const exports = await load([...byName.values()].filter((each) => exportsBlocks(checker, each)))
  const names = new Map(Object.entries(exports).map(([name, value]) => [value, name]))

  function detailsOf(value: Exported): string[] {
    if (typeof value === 'function') return describe(value())
    if ('name' in value) return describe(value)
    // A member that is exported by itself has its own entry.
    const exported = value.flatMap((block) => names.get(block) ?? [])
    return [
      exported.length > 0 ? `It contains ${exported.map(code).join(', ')}.` : '',
      ...value.filter((block) => !names.has(block)).flatMap(describe),
    ]
  }
  return new Map(Object.entries(exports).map(([name, value]) => [name, detailsOf(value)]))
}
