/** What each operator means for each kind of value. */

import type { Language, Languages } from '../schema/languages.ts'
import type { Status } from '../schema/page-input.ts'
import { fold, wordsOf } from '../search/words.ts'
import { keyOf } from '../url/path.ts'
import { quote } from '../utils/errors.ts'
import { dayOf, nextMidnight } from '../utils/zones.ts'
import { holds } from './evaluate.ts'
import type { Comparison, Operator } from './parse.ts'
import {
  all,
  any,
  type Condition,
  column,
  columnIs,
  compare,
  not,
  type Operand,
  type Scalar,
  type Test,
} from './query.ts'
import { keyWord, termOperand } from './terms.ts'
import type { Timestamp } from './timestamps.ts'
import { type Present, readTimestamp } from './timestamps.ts'

export type Fail = (cause: string, at: number) => never

export interface Ask extends Pick<Comparison, 'operator' | 'values'> {
  /** The field's name, for messages. */
  name: string
  fail: Fail
}

const RELATIONS: readonly string[] = ['=', '<', '>', '<=', '>=']
const TEXT_TESTS: Partial<Record<Operator, Test>> = {
  '%=': 'contains',
  '^=': 'starts',
  '%^=': 'starts',
  '$=': 'endsWord',
  '%$=': 'ends',
}

export const refuseOperator = ({ operator, name, fail }: Ask): never =>
  fail(`The operator ${operator.text} does not apply to "${name}"`, operator.at)

/** Hands `!=` over as `=`, and negates the result. */
function relation(ask: Ask, build: (test: Test) => Condition): Condition {
  const { text } = ask.operator
  if (text === '!=') return not(build('='))
  return RELATIONS.includes(text) ? build(text as Test) : refuseOperator(ask)
}

/** A bad value is an error if the developer wrote it, and matches nothing if a visitor did. */
function readValues<T>(ask: Ask, expected: string, read: (text: string) => T | undefined): T[] {
  return ask.values.flatMap(({ text, at, interpolated }) => {
    const value = read(text)
    if (value !== undefined) return [value]
    return interpolated
      ? []
      : ask.fail(`Expected ${expected} for "${ask.name}", not ${quote(text)}`, at)
  })
}

const present = (operand: Operand): Condition => compare(operand, 'present', [])

/** `=` with the empty value asks for pages that have none. */
const orEmpty = (operand: Operand, test: Test, values: Scalar[]): Condition =>
  any(
    compare(
      operand,
      test,
      values.filter((value) => value !== ''),
    ),
    ...(values.includes('') ? [not(present(operand))] : []),
  )

function readNumber(text: string): number | undefined {
  if (text === '' || text === 'false' || text === 'true') return Number(text === 'true')
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text))
    ? Number(text)
    : undefined
}

export const onNumber = (operand: Operand, ask: Ask): Condition =>
  relation(ask, (test) => compare(operand, test, readValues(ask, 'a number', readNumber)))

/** `days` is a `field.date`. For `timestamps`, `=` and a day mean any time on it, and for `exact` its midnight. */
export function onDate(
  operand: Operand,
  ask: Ask,
  present: Present,
  kind: 'days' | 'timestamps' | 'exact',
): Condition {
  const { zone } = present
  return relation(ask, (test) => {
    const values = readValues<Timestamp | ''>(
      ask,
      'a date such as 2026-01-31, today or -1 week',
      (text) => (text === '' && test === '=' ? text : readTimestamp(text, zone)),
    )
    const days: Condition[] = []
    const times = values.flatMap((timestamp) => {
      if (!timestamp) return timestamp
      const time = present.resolve(timestamp, ask.name, kind === 'days')
      if (kind === 'days') return dayOf(time, zone)
      if (kind === 'exact' || test !== '=' || !timestamp.isDay) return time
      days.push({
        kind: 'compare',
        operand,
        test: 'day',
        values: [time],
        dayLength: nextMidnight(time, zone) - time,
      })
      return []
    })
    return any(...days, orEmpty(operand, test, times))
  })
}

export function onText(operand: Operand, ask: Ask): Condition {
  const operator = ask.operator.text
  const texts = ask.values.map(({ text }) => fold(text))
  const filled = texts.filter(Boolean)
  if (operator === '=')
    return orEmpty(
      operand,
      '=',
      texts.map((text) => text.trim()),
    )
  if (operator === '!=')
    return all(
      present(operand),
      not(
        compare(
          operand,
          '=',
          filled.map((text) => text.trim()),
        ),
      ),
    )
  if (operator !== '*=' && operator !== '~=')
    return compare(operand, TEXT_TESTS[operator] ?? (operator as Test), filled)

  const spaced = (text: string): string => wordsOf(text).join(' ')
  const needles = (text: string): string[] =>
    operator === '*=' ? [` ${spaced(text)}`] : text.split(/\s+/).map((run) => ` ${spaced(run)} `)
  return compare(
    operand,
    'words',
    filled
      .map((text) =>
        needles(text)
          .filter((needle) => needle.trim())
          .join('\n'),
      )
      .filter(Boolean),
  )
}

function equality(ask: Ask, condition: Condition): Condition {
  return relation(ask, (test) => (test === '=' ? condition : refuseOperator(ask)))
}

export const onKeys = (operand: Operand, ask: Ask): Condition =>
  equality(
    ask,
    orEmpty(
      operand,
      'words',
      ask.values.map(({ text }) => text && ` ${keyWord(text)} `),
    ),
  )

export function onTemplate(ask: Ask, templates: readonly string[]): Condition {
  // A name that no template has any more still finds the pages that were left behind.
  const named = ({ text }: { text: string }): string =>
    templates.find((name) => fold(name) === fold(text)) ?? fold(text)
  return equality(ask, columnIs('template', ask.values.map(named)))
}

export function onPath(ask: Ask): Condition {
  const test = TEXT_TESTS[ask.operator.text]
  if (!test)
    return equality(
      ask,
      columnIs(
        'key',
        ask.values.flatMap(({ text }) => (text ? keyOf(text.toWellFormed()) : [])),
      ),
    )
  return compare(
    column('key'),
    test,
    ask.values.flatMap(({ text }) => text.toWellFormed().toLowerCase().normalize() || []),
  )
}

/** The pages in a language's branch, without those of the branches within it. */
export function inLanguage(languages: Languages, { code }: Language): Condition {
  const roots = [...new Set(['/', ...languages.all.map(({ root }) => root)])]
  const below = (keys: string[]): Condition => compare(column('key'), 'starts', keys)
  return any(
    ...roots
      .filter((root) => languages.at(root).code === code)
      .map((root) =>
        all(
          below([root]),
          not(below(roots.filter((other) => other !== root && other.startsWith(root)))),
        ),
      ),
  )
}

export function onLanguage(ask: Ask, languages: Languages): Condition {
  const expected = languages.all.map(({ code }) => code).join(' or ')
  const wanted = readValues(ask, expected, (text) => languages.named(text))
  return equality(ask, any(...wanted.map((language) => inLanguage(languages, language))))
}

/** Pages by id, path or name. Also tells whether the empty value, or 0, is among them. */
export function namedPages({ values }: Ask): [where: Condition, orNone: boolean] {
  const texts = values.map(({ text }) => text.toWellFormed()).filter((text) => !/^0*$/.test(text))
  const kinds = Object.groupBy(texts, (text) =>
    /^\d{1,15}$/.test(text) ? 'ids' : text.startsWith('/') ? 'paths' : 'names',
  )
  const { ids = [], paths = [], names = [] } = kinds
  const where = any(
    columnIs('id', ids.map(Number)),
    columnIs('key', paths.map(keyOf)),
    compare(termOperand('name', 'text'), '=', names.map(fold)),
  )
  return [where, texts.length < values.length]
}

/** ProcessWire's numbers: 1, plus 1024 for hidden or 2048 for unpublished. */
const STATUS_FLAGS: Record<Status, number> = { published: 1, hidden: 1024, unpublished: 2048 }

/** Of the page itself, "published" takes hidden pages along; of a linked page it does not. */
export function onStatus(ask: Ask, ofLinked: boolean): Condition {
  const statuses = Object.keys(STATUS_FLAGS) as Status[]
  return relation(ask, (test) => {
    const meanings = readValues(ask, 'published, hidden, unpublished or a number', (text) => {
      const name = text.toLowerCase()
      if (name === 'published' && test === '=' && !ofLinked) return [1, 1024]
      if (Object.hasOwn(STATUS_FLAGS, name)) return [STATUS_FLAGS[name as Status]]
      return /^\d+$/.test(text) ? [Number(text)] : undefined
    }).flat()
    const numbers =
      test === '=' ? meanings.map((number) => (number < 1024 ? number : number | 1)) : meanings
    return columnIs(
      'status',
      statuses.filter((status) =>
        holds({ test, values: numbers }, { value: STATUS_FLAGS[status] | 1, words: null }),
      ),
    )
  })
}
