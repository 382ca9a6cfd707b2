/** Excel's workbooks: a ZIP file of XML. */

import { posix } from 'node:path'
import { unzipSync } from 'fflate'
import { ParseError } from '../../../core/media/decode.ts'
import { messageOf } from '../../../core/utils/errors.ts'
import { MAX_BYTES } from '../../shared/text/gzip.ts'
import { decodeXml, readXml, type XmlElement } from '../../shared/text/xml.ts'
import type { FileReading, Table } from '../table.ts'
import { serialDate } from '../values.ts'
import { fromGrid, type GridRow } from './grid.ts'

/** The formats that a workbook does not spell out. */
const BUILT_IN: [ids: RegExp, format: string][] = [
  [/^(?:1[4-7]|2[7-9]|3[016]|5[0-8])$/, 'ymd'],
  [/^22$/, 'ymd h'],
  [/^(?:1[89]|2[01]|3[2-5]|4[57])$/, 'h'],
  [/^46$/, '[h]'],
]

/** Some writers give every name a prefix. */
const localName = (name: string): string => name.slice(name.indexOf(':') + 1)
const all = (element: XmlElement | undefined, name: string): XmlElement[] =>
  element?.children.filter((child) => localName(child.name) === name) ?? []
const one = (element: XmlElement | undefined, name: string): XmlElement | undefined =>
  all(element, name)[0]

/** Plain or in runs, without phonetic guides. */
const textOf = (holder: XmlElement | undefined): string =>
  [holder, ...all(holder, 'r')]
    .map((part) => one(part, 't')?.text ?? '')
    .join('')
    .replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))

/** A number as its format shows it, where that is a date or has leading zeros. */
function shown(value: string, format: string, is1904: boolean): string {
  const number = Number(value)
  const marks = format
    .replace(/"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]|General/gi, '')
    .toLowerCase()
  if (/[yd]|mmm/.test(marks)) return serialDate(number, is1904, marks.includes('h')) ?? value
  const seconds = Math.round(number * 86_400)
  if (/[hs]/.test(marks))
    return [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60]
      .map((part) => String(part).padStart(2, '0'))
      .join(':')
  if (/^\d+$/.test(value)) return /^0+$/.test(marks) ? value.padStart(marks.length, '0') : value
  // A spreadsheet shows 15 digits, and stores the noise beyond them.
  return Number.isFinite(number)
    ? Number(number.toPrecision(15)).toLocaleString('en', {
        useGrouping: false,
        maximumSignificantDigits: 15,
      })
    : value
}

const columnIndex = (reference: string): number =>
  [...(/^[A-Z]{1,3}/.exec(reference)?.[0] ?? '')].reduce(
    (sum, letter) => sum * 26 + letter.charCodeAt(0) - 64,
    0,
  ) - 1

class Workbook {
  readonly sheets: { name: string; isHidden: boolean; path: string }[]
  readonly #zip: Uint8Array
  readonly #strings: string[] = []
  readonly #formats: string[]
  readonly #is1904: boolean

  constructor(zip: Uint8Array) {
    this.#zip = zip
    const book = this.part('xl/workbook.xml')
    if (!book)
      throw new ParseError('is a ZIP file, but no Excel workbook. Unpack it, or save it as .xlsx')
    const links = all(this.part('xl/_rels/workbook.xml.rels'), 'Relationship').map(
      ({ attributes }) => attributes,
    )
    const pathOf = (link: (typeof links)[number] | undefined): string =>
      posix.resolve('/xl', link?.Target ?? '').slice(1)
    const pathFor = (type: string): string =>
      pathOf(links.find(({ Type }) => Type?.endsWith(`/${type}`)))
    this.sheets = all(one(book, 'sheets'), 'sheet').map(({ attributes }) => {
      const id = Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1]
      return {
        name: attributes.name ?? '',
        isHidden: /hidden/i.test(attributes.state ?? ''),
        path: pathOf(links.find(({ Id }) => Id === id)),
      }
    })
    this.#is1904 = /^(?:1|true)$/.test(one(book, 'workbookPr')?.attributes.date1904 ?? '')
    this.part(
      pathFor('sharedStrings'),
      (element) => localName(element.name) === 'si' && this.#strings.push(textOf(element)) > 0,
    )
    const styles = this.part(pathFor('styles'))
    const custom = new Map(
      all(one(styles, 'numFmts'), 'numFmt').map(({ attributes }) => [
        attributes.numFmtId,
        attributes.formatCode,
      ]),
    )
    this.#formats = all(one(styles, 'cellXfs'), 'xf').map(
      ({ attributes: { numFmtId = '' } }) =>
        custom.get(numFmtId) ?? BUILT_IN.find(([ids]) => ids.test(numFmtId))?.[1] ?? '',
    )
  }

  part(path: string, take?: (element: XmlElement) => boolean): XmlElement | undefined {
    let bytes: Uint8Array | undefined
    try {
      bytes = unzipSync(this.#zip, {
        filter({ name, originalSize }) {
          if (name === path && originalSize > MAX_BYTES)
            throw new RangeError(`${path} is too large`)
          return name === path
        },
      })[path]
    } catch (error) {
      throw new ParseError(`is cut short or damaged: ${messageOf(error)}`)
    }
    return (
      bytes &&
      readXml(
        decodeXml(bytes, undefined, () => {}),
        take,
      )
    )
  }

  valueOf(cell: XmlElement, note: (message: string) => void): string | null {
    const { t: type, s: style = 0 } = cell.attributes
    const value = one(cell, 'v')?.text ?? ''
    if (type === 'inlineStr') return textOf(one(cell, 'is'))
    if (type === 's') return this.#strings[Number(value)] ?? null
    if (type === 'e') note(`It has the error ${value}, and is left empty`)
    else if (!value && type !== 'str' && one(cell, 'f'))
      note('Its formula has no stored result. Open the workbook and save it')
    if (type === 'e' || !value) return null
    if (type === 'b') return String(value === '1')
    return type === 'str' || type === 'd'
      ? value
      : shown(value.trim(), this.#formats[Number(style)] ?? '', this.#is1904)
  }
}

export function readXlsx(bytes: Uint8Array, reading: FileReading): Table[] {
  const workbook = new Workbook(bytes)
  const tables = workbook.sheets.flatMap(({ name, isHidden, path }) => {
    if (isHidden) {
      reading.note('skipped', 'The sheet is hidden', name)
      return []
    }
    const rows: GridRow[] = []
    const sheet = workbook.part(path, (element) => {
      if (localName(element.name) !== 'row') return false
      const row: GridRow = []
      let index = -1
      for (const cell of all(element, 'c')) {
        const { r: reference } = cell.attributes
        index = reference ? columnIndex(reference) : index + 1
        const value = workbook.valueOf(cell, (message) =>
          reading.note('value', message, `${name}, ${reference}`),
        )
        if (!value) continue
        while (row.length < index) row.push(null)
        row[index] = value
      }
      const number = Math.min(Number(element.attributes.r) || rows.length + 1, 2 ** 20)
      if (row.length === 0) return true
      while (rows.length < number - 1) rows.push([])
      return rows.push(row) > 0
    })
    if (!sheet) throw new ParseError(`is damaged: it lacks the sheet "${name}"`)
    for (const [part, what] of Object.entries({
      hyperlinks: 'The addresses behind its links',
      drawing: 'Its pictures and charts',
      legacyDrawing: 'Its comments',
    }))
      if (one(sheet, part)) reading.note('skipped', `${what} are not read`, name)
    if (one(sheet, 'mergeCells'))
      reading.note('value', 'A value in merged cells counts only for the first of them', name)
    return fromGrid(name, rows, true, reading) ?? []
  })
  // Nobody has named a lone "Sheet1".
  const [only] = tables
  if (
    only &&
    tables.length === 1 &&
    /^(?:sheet|tabelle|feuil|hoja|foglio|blad) ?\d*$/i.test(only.name)
  )
    only.name = reading.name
  return tables
}
