/** Keys, and the references between tables that nobody has declared. */
import { sameThing, wordsIn } from './names.ts'
import type { Cell, ForeignKey, Table } from './table.ts'
import { isMissing } from './values.ts'

/** A value as keys are compared. */
export const keyText = (cell: Cell | undefined): string =>
  typeof cell === 'string'
    ? isMissing(cell)
      ? ''
      : cell.trim().replace(/(?<=^\d+)\.0$/, '')
    : cell
      ? Buffer.from(cell).toString('hex')
      : ''

export const indexOf = ({ columns }: Table, name: string | undefined): number =>
  columns.findIndex((column) => column.name === name)

function isUnique({ rows }: Table, indexes: readonly number[]): boolean {
  const keys = rows.map((row) => indexes.map((index) => keyText(row[index])).join('\0'))
  return !keys.includes('') && new Set(keys).size === rows.length
}

/** The declared one, or else a column that is named like one and has each value once. */
export function keyOfTable(table: Table): string[] {
  if (table.primaryKey.length > 0) return table.primaryKey
  const own = wordsIn(table.name)
  const rank = (name: string): number => {
    const words = wordsIn(name)
    const last = words.at(-1) ?? ''
    if (words.length === 1)
      return ['id', 'uuid', 'key', 'pk', 'sku', 'code', 'slug', 'nr', 'no'].indexOf(last)
    return /^(?:id|key|code|nr|no|number)$/.test(last) && sameThing(words.slice(0, -1), own)
      ? 0
      : -1
  }
  const candidates = table.columns.filter(
    ({ name }, index) => rank(name) >= 0 && isUnique(table, [index]),
  )
  return candidates
    .sort((a, b) => rank(a.name) - rank(b.name))
    .slice(0, 1)
    .map(({ name }) => name)
}

/** A column is one if it is named after a table, and most of its values are keys there. `keys` has each table's. */
export function evidentKey(
  table: Table,
  index: number,
  keys: ReadonlyMap<Table, readonly string[]>,
): ForeignKey | undefined {
  const { name = '' } = table.columns[index] ?? {}
  const all = wordsIn(name.replace(/(?<=[a-z]{3})id$/, ' id'))
  const words = all.filter(
    (word, at) =>
      !(/^(?:id|fk|key|code|ref|nr)$/.test(word) && (at === 0 || at === all.length - 1)),
  )
  const values = new Set(
    table.rows.map((row) => keyText(row[index])).filter((value) => value && value !== '0'),
  )
  for (const [target, key] of keys) {
    const [references] = key
    const own = wordsIn(target.name)
    const endsAlike =
      words.length < all.length &&
      (sameThing(words.slice(-own.length), own) || sameThing(words, own.slice(-words.length)))
    const isNamed =
      target === table
        ? references !== name && (words.join() === 'parent' || endsAlike)
        : sameThing(words, own) || endsAlike
    if (key.length !== 1 || !isNamed) continue
    const column = indexOf(target, references)
    const found = values.intersection(new Set(target.rows.map((row) => keyText(row[column]))))
    if (found.size * 2 >= values.size && (found.size > 0 || words.length < all.length))
      return { column: name, table: target.name, references }
  }
  return undefined
}
