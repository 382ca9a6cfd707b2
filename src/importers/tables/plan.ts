/** What becomes of each table and column: what is detected, overruled by what was chosen. */

import type { Status } from '../../core/schema/page-input.ts'
import { Failure } from '../../core/utils/failure.ts'
import { own } from '../../core/utils/json.ts'
import type { DateOrder } from '../shared/dates.ts'
import { parseDate } from '../shared/dates.ts'
import type { Choices, TableChoices } from './choices.ts'
import { type ColumnType, type Detected, detect } from './detect.ts'
import { fieldName, namer, spokenName } from './names.ts'
import { whyPrivate } from './privacy.ts'
import { evidentKey, indexOf, keyOfTable } from './relations.ts'
import type { Cell, DecimalMark, ForeignKey, ReadingOptions, Table } from './table.ts'
import { isMissing, parseNumber } from './values.ts'

export interface ColumnPlan extends Detected {
  name: string
  index: number
  field: string
  target?: { table: string; column: string }
}

export interface TablePlan {
  table: Table
  as: NonNullable<TableChoices['as']>
  title: string[]
  key: string[]
  status: Status
  /** What makes it seem private. */
  privateBy?: string
  columns: ColumnPlan[]
  /** The join tables that give each of its rows a list. */
  lists: ListPlan[]
}

export interface ListPlan {
  field: string
  join: TablePlan
  own: ColumnPlan
  other: ColumnPlan
}

const TITLE_NAMES = [
  /^(?:title|titel|titre|headline)$/,
  /^(?:(?:full |display )?name|nom|nombre|bezeichnung)$/,
  /^(?!.*(?:file|first|last|user)).*\bname\b/,
  /\btitle$/,
  /^(?:label|subject|question)$/,
]
/** What a join table may have besides its two references. */
const BOOKKEEPING =
  /^(?:id|sort|position|order|sort order|(?:created|updated|inserted)(?: at| on)?)$/

function titleColumns(table: Table, columns: readonly ColumnPlan[]): string[] {
  const usable = columns.filter(
    ({ type }) => !/^(?:skip|reference|image|file|json|html|boolean)$/.test(type),
  )
  const named = (pattern: RegExp): ColumnPlan | undefined =>
    usable.find((column) => pattern.test(spokenName(column)))
  const person = [
    /^(?:first ?name|given name|vorname)$/,
    /^(?:last ?name|surname|family name|nachname)$/,
  ].flatMap((each) => named(each) ?? [])

  if (person.length === 2 && !TITLE_NAMES.slice(1, 2).some(named))
    return person.map(({ name }) => name)
  const isTelling = ({ index }: ColumnPlan): boolean =>
    new Set(
      table.rows.map((row) => row[index]).filter((cell) => /\p{L}{2}/u.test(String(cell ?? ''))),
    ).size *
      2 >
    table.rows.length
  const [sure, likely] = [TITLE_NAMES.slice(0, 2), TITLE_NAMES.slice(2)].map((patterns) =>
    patterns.flatMap((pattern) => usable.filter((column) => pattern.test(spokenName(column)))),
  )
  const best =
    sure?.[0] ??
    likely?.find(isTelling) ??
    usable.find((column) => column.type === 'text' && isTelling(column))
  return best ? [best.name] : []
}

class Planner {
  readonly #keys: Map<Table, string[]>
  readonly #choices: Choices
  readonly #reading: ReadingOptions

  constructor(tables: readonly Table[], choices: Choices, reading: ReadingOptions) {
    this.#choices = choices
    this.#reading = reading
    const kept = tables.filter((table) => this.#choicesFor(table).as !== 'skip')
    this.#keys = new Map(
      kept.map((table) => [table, this.#choicesFor(table).key ?? keyOfTable(table)]),
    )
  }

  #choicesFor({ name }: Table): TableChoices {
    return own(this.#choices, name) ?? {}
  }

  #targetOf({ table, references }: Omit<ForeignKey, 'column'>): ColumnPlan['target'] {
    const [target, key = []] =
      [...this.#keys].find(([{ name }]) => name.toLowerCase() === table.toLowerCase()) ?? []
    const wanted = references ?? (key.length === 1 ? key[0] : undefined)
    const column = target?.columns.find(({ name }) => name.toLowerCase() === wanted?.toLowerCase())
    return target && column && { table: target.name, column: column.name }
  }

  #column(table: Table, index: number): Omit<ColumnPlan, 'field'> {
    const column = table.columns[index] ?? { name: '' }
    const { name } = column
    const cells = table.rows.flatMap((row) => (row[index]?.length ? [row[index]] : []))
    const plan = { name, index, ...detect(column, cells, table.hasPoints) }
    const [, type, detail] =
      /^(\w+) ?(.*)$/s.exec(own(this.#choicesFor(table).columns, name) ?? '') ?? []
    if (type === 'reference') {
      const [, other = '', references] = /^(.*?)(?:\((.*)\))?$/s.exec(detail ?? '') ?? []
      // Its table may come from another import.
      return {
        name,
        index,
        type,
        target: this.#targetOf({ table: other, references }) ?? {
          table: other,
          column: references ?? '',
        },
      }
    }
    if (type) {
      const isDate = type.startsWith('date')
      const fits = (cell: Cell): boolean =>
        isMissing(String(cell)) ||
        (isDate
          ? parseDate(String(cell), detail as DateOrder)
          : parseNumber(String(cell), detail as DecimalMark)) !== undefined
      // A later file may be written in the other way, and show it.
      const isContradicted = detail && (isDate ? plan.orders : plan.marks) && !cells.every(fits)
      const settled =
        detail &&
        !isContradicted &&
        (isDate ? { orders: [detail as DateOrder] } : { marks: [detail as DecimalMark] })
      return {
        ...plan,
        type: type as ColumnType,
        reason: type === 'skip' ? (plan.reason ?? 'It was chosen to be left out') : undefined,
        ...settled,
      }
    }
    const foreign =
      table.foreignKeys.find((each) => each.column.toLowerCase() === name.toLowerCase()) ??
      (/^(?:skip|boolean)$/.test(plan.type) ? undefined : evidentKey(table, index, this.#keys))
    const target = foreign && this.#targetOf(foreign)
    return target ? { name, index, type: 'reference', target } : plan
  }

  /** What a column does not show, a flag settles, or else the table's other columns. */
  #settle(columns: readonly ColumnPlan[]): void {
    const settle = <T>(
      ways: (column: ColumnPlan) => T[] | undefined,
      given: T | undefined,
    ): void => {
      const shown = new Set(
        columns.flatMap((column) => (ways(column)?.length === 1 ? (ways(column) as T[]) : [])),
      )
      const way = given ?? (shown.size === 1 ? [...shown][0] : undefined)
      for (const open of columns.map(ways)) if (way && open?.length === 2) open.splice(0, 2, way)
    }
    settle(({ orders }) => orders, this.#reading.dates)
    settle(({ marks }) => marks, this.#reading.decimal)
  }

  plan(table: Table): TablePlan {
    const chosen = this.#choicesFor(table)
    const unknown = [...(chosen.title ?? []), ...(chosen.key ?? [])].find(
      (name) => indexOf(table, name) < 0,
    )
    if (unknown)
      throw new Failure(
        `The table ${table.name} has no column "${unknown}", which was chosen as its title or key`,
      )
    const nameFor = namer()
    const columns = table.columns.map((_, index) => {
      const column = this.#column(table, index)
      return {
        ...column,
        field: nameFor(fieldName(table.name, column.name, index, column.type === 'reference')),
      }
    })
    this.#settle(columns)
    const references = columns.filter(({ target }) => target)
    const isJoin =
      references.length === 2 &&
      columns.every((column) => column.target || BOOKKEEPING.test(spokenName(column)))
    if (chosen.as === 'join' && references.length !== 2)
      throw new Failure(`The table ${table.name} needs two references to be a join table`)
    const privateBy = whyPrivate(table, columns)
    return {
      table,
      as: chosen.as ?? (isJoin ? 'join' : 'pages'),
      title: chosen.title ?? titleColumns(table, columns),
      // A secret must not become a part of a page's address.
      key: (this.#keys.get(table) ?? []).filter(
        (name) => columns[indexOf(table, name)]?.type !== 'skip',
      ),
      status: chosen.status ?? (privateBy ? 'unpublished' : 'published'),
      privateBy,
      columns,
      lists: [],
    }
  }
}

export function planTables(
  tables: readonly Table[],
  choices: Choices,
  reading: ReadingOptions,
): TablePlan[] {
  const planner = new Planner(tables, choices, reading)
  const plans = tables.map((table) => planner.plan(table))
  // A join table that others point at has to have pages.
  const targets = new Set(
    plans.flatMap(({ columns }) => columns.map(({ target }) => target?.table)),
  )
  for (const join of plans.filter(({ as }) => as === 'join')) {
    const [first, other] = join.columns.filter(({ target }) => target) as [ColumnPlan, ColumnPlan]
    const holder = plans.find(({ table }) => table.name === first.target?.table)
    if (!holder || targets.has(join.table.name)) {
      join.as = 'pages'
      continue
    }
    const nameFor = namer()
    for (const { field } of [...holder.columns, ...holder.lists]) nameFor(field)
    const name =
      other.target?.table === holder.table.name ? join.table.name : (other.target?.table ?? '')
    holder.lists.push({
      field: nameFor(fieldName(holder.table.name, name, holder.columns.length, false)),
      join,
      own: first,
      other,
    })
  }
  return plans
}

/** The columns whose values can be read in two ways. */
export const openColumns = ({ as, columns }: TablePlan): ColumnPlan[] =>
  columns.filter(
    ({ type, orders, marks, example }) =>
      as === 'pages' &&
      example &&
      (type.startsWith('date') ? orders : /^(?:number|integer)$/.test(type) ? marks : [])
        ?.length === 2,
  )

export function refuseOpen(plans: readonly TablePlan[]): void {
  const doubts = plans.flatMap((plan) =>
    openColumns(plan).map(
      ({ name, example, type }) =>
        `${plan.table.name}, ${name}: "${example}" ${type.startsWith('date') ? 'may have its day or its month first. Add --dates dmy or --dates mdy' : 'may have decimals or thousands. Add --decimal point or --decimal comma'}`,
    ),
  )
  if (doubts.length > 0) throw new Failure('Some values can be read in two ways:', doubts)
}

/** A column's type as the file of choices has it. */
export function choiceOf(
  { type, target, orders, marks }: ColumnPlan,
  plans: readonly TablePlan[],
): string {
  if (target) {
    const key = plans.find(({ table }) => table.name === target.table)?.key
    return `reference ${target.table}${!target.column || key?.join() === target.column ? '' : `(${target.column})`}`
  }
  const ways = type.startsWith('date')
    ? orders
    : /^(?:number|integer)$/.test(type)
      ? marks
      : undefined
  return ways?.length === 1 ? `${type} ${ways[0]}` : type
}
