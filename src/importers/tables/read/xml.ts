/** XML as tables: what `mysqldump --xml` and phpMyAdmin write, and any other with repeated elements. */
import { childrenNamed, readXml, type XmlElement } from '../../shared/text/xml.ts'
import { declaredType } from '../sql/types.ts'
import { type Cell, type FileReading, Records, type Table } from '../table.ts'

function cellOf({ attributes, text }: XmlElement): Cell {
  if (attributes['xsi:nil'] === 'true') return null
  return attributes['xsi:type'] === 'xs:hexBinary' ? Buffer.from(text.trim(), 'hex') : text
}

/** `<field name="a">`, as databases write a value. */
const isNamedCell = ({ name, attributes }: XmlElement): boolean =>
  /^(?:field|column)$/.test(name) && attributes.name !== undefined

function readDump(xml: string, reading: FileReading): Table[] {
  const tables = new Map<string, Records>()
  const recordsOf = ({ attributes }: XmlElement, database: XmlElement | undefined): Records => {
    const key = `${database?.attributes.name} ${attributes.name}`
    const records = tables.get(key) ?? new Records(attributes.name ?? '')
    tables.set(key, records)
    return records
  }
  readXml(xml, (element, ancestors) => {
    const { name, attributes, children } = element
    if (name === 'table_structure') {
      if (childrenNamed(element, 'options')[0]?.attributes.Comment === 'VIEW') {
        reading.note('skipped', 'It is a view', attributes.name)
        return true
      }
      const records = recordsOf(element, ancestors.at(-1))
      for (const { attributes: field } of childrenNamed(element, 'field')) {
        Object.assign(
          records.table.columns[records.indexOf(field.Field ?? '')] ?? {},
          declaredType(field.Type ?? ''),
        )
        if (field.Key === 'PRI') records.table.primaryKey.push(field.Field ?? '')
      }
    } else if (name === 'row' || name === 'table') {
      const [holder = element, database] =
        name === 'row' ? ancestors.slice(-2).reverse() : [element, ancestors.at(-1)]
      // phpMyAdmin has no other way to write null.
      recordsOf(holder, database).add(
        children.map((cell) => [
          cell.attributes.name ?? '',
          name === 'table' && cell.text === 'NULL' ? null : cellOf(cell),
        ]),
      )
    }
    return /^(?:row|table|table_structure)$/.test(name)
  })
  return Array.from(tables.values(), ({ table }) => table)
}

const ownAttributes = ({ attributes }: XmlElement): [string, string][] =>
  Object.entries(attributes).flatMap(([name, value = '']) =>
    /^(?:xmlns|xsi:|xml:space)/.test(name) ? [] : [[name, value]],
  )

/** Nested elements become columns such as `address city`. Markup within a text stays as it is written. */
function* valuesIn(element: XmlElement, xml: string, path = ''): Generator<[string, Cell]> {
  const below = (name: string): string => (path ? `${path} ${name}` : name)
  const isMixed = element.children.length > 0 && element.text.trim() !== ''
  for (const [name, value] of ownAttributes(element))
    if (!(name === 'name' && isNamedCell(element))) yield [below(name), value]
  if (isMixed && path)
    yield [
      path,
      xml.slice(xml.indexOf('>', element.start) + 1, xml.lastIndexOf('<', element.end - 1)),
    ]
  else if (
    element.text.trim() ||
    (path && element.children.length === 0 && ownAttributes(element).length === 0)
  )
    yield [path || 'text', cellOf(element)]
  if (!(isMixed && path))
    for (const child of element.children)
      yield* valuesIn(
        child,
        xml,
        below(isNamedCell(child) ? (child.attributes.name ?? '') : child.name),
      )
}

function fromElements(name: string, elements: readonly XmlElement[], xml: string): Table {
  const records = new Records(name)
  const rows = elements.map((element) => Map.groupBy(valuesIn(element, xml), ([column]) => column))
  const lists = new Set(
    rows.flatMap((row) =>
      [...row].flatMap(([column, values]) => (values.length > 1 ? column : [])),
    ),
  )
  for (const row of rows)
    records.add(
      Array.from(row, ([column, values]) => [
        column,
        lists.has(column)
          ? JSON.stringify(values.map(([, cell]) => cell))
          : (values[0]?.[1] ?? null),
      ]),
    )
  for (const column of records.table.columns) if (lists.has(column.name)) column.declared = 'json'
  return records.table
}

const isLeaf = (element: XmlElement): boolean => element.children.length === 0

function tablesIn(parent: XmlElement, name: string, xml: string, reading: FileReading): Table[] {
  const groups = Map.groupBy(parent.children, (child) => child.name)
  return [...groups].flatMap(([tag, elements]) => {
    const [first = parent] = elements
    const hasValues = elements.some((each) => !isLeaf(each) || ownAttributes(each).length > 0)
    const holdsRecords = [...Map.groupBy(first.children, (child) => child.name).values()].some(
      (same) =>
        (same.length > 1 || same.length === first.children.length) &&
        same.some((each) => !isLeaf(each) || ownAttributes(each).length > 0),
    )
    if (elements.length === 1 && holdsRecords) return tablesIn(first, tag, xml, reading)
    if (hasValues && (elements.length > 1 || groups.size === 1))
      return fromElements(groups.size === 1 ? name : tag, elements, xml)
    reading.note('skipped', `<${tag}> is no list of records`)
    return []
  })
}

export function readXmlTables(xml: string, reading: FileReading): Table[] {
  if (/<(?:mysqldump|pma_xml_export)[\s>]/.test(xml.slice(0, 2_000))) return readDump(xml, reading)
  return tablesIn(readXml(xml), reading.name, xml, reading)
}
