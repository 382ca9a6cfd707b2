/** JSON as tables: a list of records, an object of such lists, records by their keys, or a record on each line. */
import { ParseError, parseJson } from '../../../core/media/decode.ts'
import { isRecord, type Stored } from '../../../core/utils/json.ts'
import { type FileReading, Records, type Table } from '../table.ts'
import { fromGrid } from './grid.ts'

/** A number that JavaScript would round, as the file spells it. */
class Exact {
  readonly source: string

  constructor(source: string) {
    this.source = source
  }

  toJSON(): string {
    return this.source
  }
}

const exactly = (_key: string, value: unknown, context?: { source?: string }): unknown =>
  typeof value === 'number' &&
  context?.source &&
  context.source.replace(/e.*|\D/gi, '').replace(/^0+/, '').length > 15 &&
  String(value) !== context.source
    ? new Exact(context.source)
    : value

const isObject = (value: unknown): value is Stored => isRecord(value) && !(value instanceof Exact)
const isList = (value: unknown): value is Stored[] =>
  Array.isArray(value) && value.length > 0 && value.every(isObject)
const isNested = (value: unknown): boolean => Array.isArray(value) || isObject(value)

const toCell = (value: unknown): string | null =>
  value == null
    ? null
    : value instanceof Exact
      ? value.source
      : typeof value === 'object'
        ? JSON.stringify(value)
        : String(value)

function fromRecords(name: string, list: readonly Stored[]): Table {
  const records = new Records(name)
  const nested = new Set(
    list.flatMap((record) => Object.keys(record).filter((key) => isNested(record[key]))),
  )
  for (const record of list)
    records.add(
      Object.entries(record).map(([key, value]) => [
        key,
        nested.has(key) && value !== null ? JSON.stringify(value) : toCell(value),
      ]),
    )
  for (const column of records.table.columns) {
    const values = list.map((record) => record[column.name]).filter((value) => value != null)
    if (nested.has(column.name)) column.declared = 'json'
    else if (
      values.length > 0 &&
      values.every((value) => typeof value === 'number' || value instanceof Exact)
    )
      column.declared = 'number'
  }
  return records.table
}

function tablesIn(value: unknown, name: string, reading: FileReading): Table[] {
  if (isList(value)) {
    // As phpMyAdmin writes it.
    const named = value.filter(({ type, data }) => type === 'table' && Array.isArray(data))
    return named.length > 0
      ? named.map((each) => fromRecords(String(each.name), each.data as Stored[]))
      : [fromRecords(name, value)]
  }
  if (Array.isArray(value)) {
    const odd = value.findIndex((each) => !isObject(each))
    if (value.some(isObject))
      throw new ParseError(`has something other than a record as entry ${odd + 1} of "${name}"`)
    const isGrid = value.length > 0 && value.every(Array.isArray)
    return isGrid
      ? [
          fromGrid(
            name,
            value.map((row) => row.map(toCell)),
            true,
            reading,
          ) ?? [],
        ].flat()
      : []
  }
  if (!isObject(value)) return []
  const entries = Object.entries(value)
  const isByKey =
    entries.length > 1 &&
    entries.every(([, each]) => isObject(each) && !Object.values(each).every(isNested))
  if (isByKey)
    return [
      fromRecords(
        name,
        entries.map(([key, each]) => ({
          ['key' in Object(each) ? '_key' : 'key']: key,
          ...Object(each),
        })),
      ),
    ]
  const isWrapper = (key: string): boolean =>
    entries.filter(([, each]) => isList(each)).length <= 1 &&
    /^(?:data|items|results|records|rows|entries|values?)$/i.test(key)
  return entries.flatMap(([key, each]) => {
    const tables = tablesIn(each, isWrapper(key) ? name : key, reading)
    if (tables.length === 0) reading.note('skipped', `"${key}" is no list of records`)
    return tables
  })
}

export function readJson(text: string, reading: FileReading): Table[] {
  const reviver = /\d[\d.]{15}/.test(text) ? exactly : undefined
  const lines = text.trim().split(/\r?\n/)
  const isLines = lines.length > 1 && /^\{.*\}\s*$/.test(lines[0] ?? '')
  const value = isLines
    ? lines.flatMap((line, index) => (line.trim() ? [parseLine(line, index, reviver)] : []))
    : parseJson(text, 'is not JSON', reviver)
  if (Array.isArray(value) && value.length === 0) return [fromRecords(reading.name, [])]
  return tablesIn(value, reading.name, reading)
}

function parseLine(line: string, index: number, reviver: typeof exactly | undefined): unknown {
  try {
    return JSON.parse(line, reviver)
  } catch {
    throw new ParseError(`is not JSON in line ${index + 1}, or is cut short there`)
  }
}
