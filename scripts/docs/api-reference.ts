/** The reference for exports and their options, from their JSDoc. */

import { relative } from 'node:path'
import type { Node } from 'typescript/ast'
import type { Checker, Project, Symbol as TsSymbol } from 'typescript/sync'
import { blockDetails } from './block-details.ts'
import { code, type Entry, gapsIn, type Problem } from './entry.ts'
import { type Comment, commentOn } from './jsdoc.ts'
import { anchorOf } from './links.ts'
import { type Declared, fileOf, membersOf, nodesOf, readPackage } from './package-api.ts'
import { type Generator, listingErrors, type Region } from './regions.ts'
import { isCallable, MAX_SIGNATURE, signaturesOf, typeLine } from './signature.ts'

const TABLE = 'table'

function commentFor(symbol: TsSymbol): Comment {
  const comments = nodesOf(symbol).map(commentOn)
  return comments.find(({ text }) => text) ?? (comments[0] as Comment)
}

function entryFor(symbol: TsSymbol, name: string, level: 2 | 3): Entry {
  const heading = isCallable(symbol) ? `${name}()` : name
  return { heading, level, ...commentFor(symbol), details: [typeLine(symbol)] }
}

function tableOf(checker: Checker, members: readonly TsSymbol[]): string {
  const cell = (text: string): string => text.replace(/\s+/g, ' ').replaceAll('|', '\\|')
  const rows = members.map((member) => {
    const written = signaturesOf(member)[0]?.type?.getText()
    const type = code(written ?? checker.typeToString(checker.getTypeOfSymbol(member)))
    const isShown = type.length <= MAX_SIGNATURE / 2 && !isCallable(member)
    return [code(member.name), isShown ? type : '', commentFor(member).text].map(cell).join(' | ')
  })
  return ['Property | Type | Meaning', '--- | --- | ---', ...rows]
    .map((row) => `| ${row} |`)
    .join('\n')
}

const firstNode = (symbol: TsSymbol): Node => nodesOf(symbol)[0] as Node

interface Listed extends Declared {
  region: Region
  /** Stands before its members' names, as in `ctx.`. */
  prefix: string
  /** Other exports of the same name, such as a block's with UIkit. */
  twins: Declared[]
}

/**
 * A word of a region is `Name`, `Name=prefix.`, or `Name=table` for a record that is only read. Where two
 * types have one name, it is `Name@part-of-its-path`.
 */
function lookUp(word: string, region: Region, declared: readonly Declared[]): Listed | Problem {
  const [, name, path = '', prefix = ''] = /^([^@=]+)(?:@([^=]+))?(?:=(.*))?$/.exec(word) ?? []
  const named = declared.filter(
    (each) => each.name === name && fileOf(firstNode(each.symbol)).includes(path),
  )
  const exported = named.filter(({ from }) => from.length > 0)
  const [found, ...twins] = exported.length > 0 ? exported : named
  if (found && (exported.length > 0 || twins.length === 0))
    return { ...found, region, prefix, twins }
  const files = named.map(({ symbol }) => fileOf(firstNode(symbol)))
  return {
    file: region.page,
    message: found
      ? `${word} is in ${files.join(' and ')}`
      : `No export or option is named ${word}`,
  }
}

function linkTo({ name, region }: Listed, page: string): string {
  const path = region.page === page ? '' : relative(`${page}/..`, region.page)
  return `[${code(name)}](${path}#${anchorOf(name)})`
}

export const apiReference =
  (project: Project): Generator =>
  async (regions) => {
    const { checker } = project
    const declared = readPackage(project)
    const found = regions.flatMap((region) =>
      region.words.map((word) => lookUp(word, region, declared)),
    )
    const listed = found.filter((each) => 'symbol' in each)
    const problems = found.filter((each) => 'message' in each)
    const ofBlocks = await blockDetails(checker, listed)

    // A member stands under the type that declares it, or else under the first that has it.
    const owners = new Map<Node, Listed>()
    for (const type of listed) {
      for (const node of membersOf(checker, type.symbol).map(firstNode)) {
        if (!owners.has(node) || nodesOf(type.symbol).includes(node.parent)) owners.set(node, type)
      }
    }

    function entriesFor(type: Listed): Entry[] {
      const { name, symbol, prefix, twins, region } = type
      const members = Map.groupBy(
        membersOf(checker, symbol),
        (member) => owners.get(firstNode(member)) as Listed,
      )
      const bases = [...members.keys()].filter((owner) => owner !== type)
      const from = [type, ...twins].flatMap((each) => each.from)
      const own = entryFor(symbol, name, 2)
      const facts = [
        members.size === 0 && own.details?.[0],
        from.length > 0 && `Import it from ${from.map(code).join(' or ')}.`,
        bases.length > 0 &&
          `See ${bases.map((base) => linkTo(base, region.page)).join(' and ')} for its other members.`,
      ]
      const entry = {
        ...own,
        details: [...(ofBlocks.get(name) ?? []), facts.filter(Boolean).join(' ')],
      }
      for (const each of [type, ...twins]) {
        const gaps = gapsIn(entryFor(each.symbol, name, 2), fileOf(firstNode(each.symbol)))
        // A type that nobody imports has its members' examples.
        if (each.from.length > 0 || !own.text || prefix === TABLE) problems.push(...gaps)
      }
      if (prefix === TABLE) {
        const rows = members.get(type) ?? []
        for (const row of rows.filter((member) => !commentFor(member).text))
          problems.push({
            file: fileOf(firstNode(row)),
            message: `${name}.${row.name} needs a sentence`,
          })
        return [{ ...entry, details: [tableOf(checker, rows), ...entry.details] }]
      }
      const ofMembers = (members.get(type) ?? []).map((member) => {
        const each = entryFor(member, prefix + member.name, 3)
        problems.push(...gapsIn(each, fileOf(firstNode(member))))
        return each
      })
      return [entry, ...ofMembers]
    }

    const entries = regions.map((region) =>
      listed.filter((each) => each.region === region).flatMap(entriesFor),
    )

    const times = Map.groupBy(
      listed.flatMap((each) => [each, ...each.twins]),
      ({ symbol }) => symbol,
    )
    for (const { name, symbol, from } of declared) {
      const { length = 0 } = times.get(symbol) ?? []
      const isNeeded =
        from.length > 0 || membersOf(checker, symbol).some((each) => !owners.has(firstNode(each)))
      if (length === 0 && !isNeeded) continue
      for (const message of listingErrors(name, length))
        problems.push({ file: fileOf(firstNode(symbol)), message })
    }
    return { entries, problems }
  }
