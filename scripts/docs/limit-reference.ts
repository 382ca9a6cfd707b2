/** The reference for limits. A region's word is a key of `limits`, or `path/to/file.ts:CONSTANT`. */

import { existsSync, readFileSync } from 'node:fs'
import { limits } from '../../src/core/config/limits.ts'
import { type Entry, gapsIn, type Problem } from './entry.ts'
import { parseComment } from './jsdoc.ts'
import { type Generator, listingErrors } from './regions.ts'

const LIMITS = 'src/core/config/limits.ts'

/** A limit's name tells its unit. */
const UNITS: readonly [RegExp, (value: number) => [number, string]][] = [
  [/Bytes$/, (bytes) => (bytes < 2 ** 20 ? [bytes / 2 ** 10, 'KB'] : [bytes / 2 ** 20, 'MB'])],
  [/MEGABYTES$/, (value) => [value, 'MB']],
  [/(?:Length|Text|CHARACTERS)$/, (value) => [value, 'characters']],
  [/(?:Nesting|blockDepth)$/, (value) => [value, 'levels']],
  [/Pixels$/, (value) => [value, 'pixels']],
  [/Days$/, (value) => [value, 'days']],
  [/Minutes$/, (value) => [value, 'minutes']],
  [/Seconds$/, (value) => (value < 3_600 ? [value, 'seconds'] : [value / 3_600, 'hours'])],
]

function valueText(name: string, value: number): string {
  const [amount, unit = ''] = UNITS.find(([suffix]) => suffix.test(name))?.[1](value) ?? [value]
  return `${amount.toLocaleString('en-GB')} ${unit}`.trim()
}

/** The comment's first sentence is the heading, and its example is plain text. */
function lookUp(word: string, page: string): { entry?: Entry; problems: Problem[] } {
  const [name = '', file = LIMITS] = word.split(':').reverse()
  const declaration = new RegExp(
    String.raw`(/\*\*(?:(?!\*/).)*\*/\s*)?^(?: +|(?:export )?const )${name}(?::| =) ([^\n]+)`,
    'ms',
  )
  const source = existsSync(file) ? readFileSync(file, 'utf8') : ''
  const [, comment = '', literal] = declaration.exec(source) ?? []
  const value =
    file === LIMITS ? limits[name as keyof typeof limits] : Number(literal?.replaceAll('_', ''))
  if (!Number.isFinite(value))
    return { problems: [{ file: page, message: `No limit is named ${word}` }] }

  const { text, examples } = parseComment(comment.trim())
  const [heading = '', ...rest] = text.replace(/\s+/g, ' ').split(/(?<=\.) /)
  const entry: Entry = {
    heading: heading.replace(/\.$/, ''),
    level: 3,
    text: [`**${valueText(name, value)}.**`, ...rest].join(' '),
    examples: examples.map(({ code }) => ({ language: 'text', code: code.replace(/\s+/g, ' ') })),
  }
  return { entry, problems: gapsIn({ ...entry, heading: name, text }, file) }
}

export const limitReference: Generator = (regions) => {
  const found = regions.map(({ words, page }) => words.map((word) => lookUp(word, page)))
  const words = regions.flatMap((region) => region.words)
  const misplaced = [...new Set([...Object.keys(limits), ...words])]
    .flatMap((name) => listingErrors(name, words.filter((word) => word === name).length))
    .map((message) => ({ file: LIMITS, message }))
  return {
    entries: found.map((all) => all.flatMap(({ entry }) => entry ?? [])),
    problems: [...found.flat().flatMap(({ problems }) => problems), ...misplaced],
  }
}
