/** The package's exports, and the types that their signatures name, as the compiler sees them. */

import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { relative, resolve } from 'node:path'
import { type Node, SyntaxKind } from 'typescript/ast'
import { type Checker, type Project, SymbolFlags, type Symbol as TsSymbol } from 'typescript/sync'
import { commentOn } from './jsdoc.ts'

/** Entry points that only repeat another, or that hold no names for users. */
const UNLISTED = ['./core', './plugins', './manifest', './package.json', './blocks.css']

const OBJECT_TYPES = [SyntaxKind.TypeLiteral, SyntaxKind.IntersectionType, SyntaxKind.TypeReference]

export interface Declared {
  /** With its namespace, as in `field.text`. */
  name: string
  symbol: TsSymbol
  /** The entry points that export it. Empty for a type that only a signature names. */
  from: string[]
}

/** Each entry point's source file, by the name that users import. */
export function entryPoints(): Map<string, string> {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'))
  const entries = Object.entries<string>(exports)
    .filter(([name]) => !UNLISTED.includes(name))
    .flatMap(([name, built]) =>
      (name.includes('*') ? readdirSync('modules') : ['']).map((module): [string, string] => [
        `flexedge${name.slice(1).replace('*', module)}`,
        built.replace('*', module).replace('./dist/lib/', '').replace(/\.js$/, '.ts'),
      ]),
    )
  return new Map(entries.filter(([, file]) => existsSync(file)))
}

export const fileOf = (node: Node): string => relative('.', node.getSourceFile().fileName)

export const nodesOf = (symbol: TsSymbol): Node[] =>
  symbol.declarations.flatMap((handle) =>
    /\/node_modules\/|^bundled:/.test(handle.path) ? [] : (handle.resolve() ?? []),
  )

const isHidden = (symbol: TsSymbol): boolean =>
  nodesOf(symbol).some(
    (node) => commentOn(node).isHidden || fileOf(node).endsWith('/deprecated.ts'),
  )

/** What an export stands for. Undefined if it is deprecated anywhere on the way. */
function resolveAlias(checker: Checker, symbol: TsSymbol): TsSymbol | undefined {
  if (isHidden(symbol)) return undefined
  const next = symbol.flags & SymbolFlags.Alias && checker.getImmediateAliasedSymbol(symbol)
  // Merged, so that `Bindings` has the settings that modules add to it.
  return next ? resolveAlias(checker, next) : checker.getMergedSymbol(symbol)
}

/** The properties and methods of a type that are the package's own, and public. */
export function membersOf(checker: Checker, symbol: TsSymbol): TsSymbol[] {
  const { initializer, type } = nodesOf(symbol)[0] as { initializer?: Node; type?: Node }
  const isObject = initializer?.kind === SyntaxKind.ObjectLiteralExpression
  const isType =
    symbol.flags & (SymbolFlags.Interface | SymbolFlags.Class) ||
    (symbol.flags & SymbolFlags.TypeAlias && type && OBJECT_TYPES.includes(type.kind))
  if (!isObject && !isType) return []
  return checker
    .getPropertiesOfType(
      isObject ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol),
    )
    .filter((member) => /^[a-z]/i.test(member.name) && nodesOf(member).length > 0)
    .filter((member) => !isHidden(member))
}

/** The names of types in a declaration, without those in its body. */
function typeNamesIn(node: Node): Node[] {
  if (node.kind === SyntaxKind.Block || commentOn(node).isHidden) return []
  const { typeName, expression, initializer, body, members } = node as Partial<
    Record<'typeName' | 'expression' | 'initializer' | 'body', Node> & { members: unknown }
  >
  const name = node.kind === SyntaxKind.ExpressionWithTypeArguments ? expression : typeName
  const isSignature = (child: Node): boolean =>
    child !== body && (child !== initializer || child.kind === SyntaxKind.ArrowFunction)
  const children = [...node.childrenIter()]
    .filter(isSignature)
    .filter((child) => !(members && /^(?:\w+ )*['#]/.test(child.getText())))
  return [...(name ? [name] : []), ...children.flatMap(typeNamesIn)]
}

export function readPackage({ checker }: Project): Declared[] {
  const declared = new Map<TsSymbol, Declared>()

  function addExports(module: TsSymbol, entry: string, namespace = ''): void {
    for (const each of checker.getExportsOfModule(module)) {
      const symbol = resolveAlias(checker, each)
      if (!symbol) continue
      const name = namespace + each.name
      if (symbol.flags & SymbolFlags.ValueModule) addExports(symbol, entry, `${name}.`)
      else
        declared.set(symbol, { name, symbol, from: [...(declared.get(symbol)?.from ?? []), entry] })
    }
  }
  for (const [entry, file] of entryPoints())
    addExports(checker.getSymbolOfSourceFile(resolve(file)) as TsSymbol, entry)

  // A map's iterator also reaches what is added meanwhile.
  for (const { symbol } of declared.values()) {
    for (const named of checker.getSymbolAtLocation(nodesOf(symbol).flatMap(typeNamesIn))) {
      const type = named && resolveAlias(checker, named)
      const isOwn = type && nodesOf(type).length > 0 && !(type.flags & SymbolFlags.TypeParameter)
      if (isOwn && !declared.has(type))
        declared.set(type, { name: type.name, symbol: type, from: [] })
    }
  }
  return [...declared.values()]
}
