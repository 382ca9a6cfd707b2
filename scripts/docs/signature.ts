/** A declaration's type as the reference prints it. */

import { type Node, SyntaxKind } from 'typescript/ast'
import { SymbolFlags, type Symbol as TsSymbol } from 'typescript/sync'
import { code } from './entry.ts'
import { nodesOf } from './package-api.ts'

/** A longer signature is mostly the machinery of its types, which the example shows better. */
export const MAX_SIGNATURE = 130

interface Signature {
  parameters?: readonly Node[]
  type?: Node
  initializer?: Node
  body?: Node
}

/** The overloads, or else the one declaration. */
export function signaturesOf(symbol: TsSymbol): Signature[] {
  const all = nodesOf(symbol).map((node): Signature => {
    const { initializer } = node as Signature
    return (initializer?.kind === SyntaxKind.ArrowFunction ? initializer : node) as Signature
  })
  return all.length > 1 ? all.filter(({ body }) => !body) : all
}

export const isCallable = (symbol: TsSymbol): boolean =>
  !(symbol.flags & SymbolFlags.Accessor) &&
  signaturesOf(symbol).some(({ parameters }) => parameters)

function parameterText(node: Node): string {
  const { name, type, initializer, questionToken, dotDotDotToken } = node as Node &
    Signature & { name: Node; questionToken?: Node; dotDotDotToken?: Node }
  const isPattern = name.kind !== SyntaxKind.Identifier
  const mark = initializer || questionToken ? '?' : ''
  return `${dotDotDotToken ? '...' : ''}${isPattern ? 'options' : name.getText()}${mark}${type ? `: ${type.getText()}` : ''}`
}

/** The constraint of each type parameter that a declaration can use, by its name. */
function constraintsAt(node: Node | undefined): [string, string][] {
  if (!node) return []
  const { typeParameters = [] } = node as { typeParameters?: { name: Node; constraint?: Node }[] }
  const own = typeParameters.map(({ name, constraint }): [string, string] => [
    name.getText(),
    constraint?.getText() ?? name.getText(),
  ])
  return [...constraintsAt(node.parent), ...own]
}

/** `Template<F, R>` is `Template`, and `F` is `Fields`. */
function withoutTypeParameters(type: string, node: Node): string {
  const constraints = new Map(constraintsAt(node))
  const any = [...constraints.keys()].join('|')
  if (!any) return type
  return type
    .replace(/NoInfer<(\w+)>/g, '$1')
    .replace(/SelectorFor<[^>]*>/g, 'string | Selector')
    .replace(new RegExp(`(?<!Promise|PageOf|Iterable)<(?:${any})(?:, (?:${any}))*>`, 'g'), '')
    .replace(
      new RegExp(`(?<!PageOf<)\\b(?:${any})\\b`, 'g'),
      (name) => constraints.get(name) ?? name,
    )
}

export function typeLine(symbol: TsSymbol): string {
  const types = signaturesOf(symbol).map((signature) => {
    const { parameters = [], type } = signature
    const text = type?.getText().replace(/\/\*\*.*?\*\//gs, '') ?? ''
    const written = isCallable(symbol)
      ? `(${parameters.map(parameterText).join(', ')})${text && ` => ${text}`}`
      : text.replace(/^\|\s*/, '')
    const current = written
      // Where a line break parts the members of an object type.
      .replace(/(?<=[\w>\]])\n\s*(?=\w)/g, '; ')
      .replace(/\s+/g, ' ')
      .replaceAll(': | ', ': ')
      .replace(/ \| (?:Deprecated\w+|\([^()]*Deprecated[^()]*\))/g, '')
    return withoutTypeParameters(current, signature as Node)
  })
  const shown = types.map(code).filter(({ length }) => length > 2 && length <= MAX_SIGNATURE)
  return shown.length > 0 ? `Type: ${shown.join(' or ')}.` : ''
}
