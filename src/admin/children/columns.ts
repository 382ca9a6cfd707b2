/** A template's fields as the columns and filters of a table of pages. */

import type { Cell, Column } from '../../core/protocol/screens.ts'
import type { FieldDescription, TemplateDescription } from '../../core/schema/describe.ts'
import { STATUSES } from '../../core/schema/page-input.ts'
import { type Selector, selector } from '../../core/selector/selector.ts'
import type { Stored } from '../../core/utils/json.ts'
import { isEmpty, own } from '../../core/utils/json.ts'
import { parseTimestampIn } from '../../core/utils/zones.ts'
import { valueText } from '../editing/describe.ts'
import { literal } from '../state/pages.ts'
import { humanize, labelOf, site } from '../state/site.ts'

const MAX_COLUMNS = 6
const TYPES =
  'text email url number percent date datetime checkbox options multiOptions page pages'.split(' ')
/** Those of `headFields`, which say little of a page. */
const METADATA = ['seoTitle', 'noindex']
/** A selector takes these for the page's own. */
const TAKEN =
  'id name path title template status sort parent created modified published limit start include'.split(
    ' ',
  )

export const listedFields = (template: TemplateDescription | undefined): FieldDescription[] =>
  (template?.fields ?? [])
    .filter(
      ({ name, type }) => TYPES.includes(type) && !METADATA.includes(name) && !TAKEN.includes(name),
    )
    .slice(0, MAX_COLUMNS)

const isNumber = ({ type }: FieldDescription): boolean => type === 'number' || type === 'percent'
const isDate = ({ type }: FieldDescription): boolean => type.startsWith('date')
export const isSortable = ({ type }: FieldDescription): boolean =>
  !/^(?:pages?|multiOptions)$/.test(type)

export const columnOf = (field: FieldDescription): Column => ({
  name: field.name,
  label: labelOf(field),
  type: isNumber(field) ? 'number' : field.type === 'datetime' ? 'date' : 'text',
})

export function cellOf(field: FieldDescription, stored: unknown): Cell {
  const value = stored ?? field.default
  // One without a zone is in the site's.
  const time =
    field.type === 'datetime' ? parseTimestampIn(String(value), site.value.timeZone) : Number.NaN
  if (!Number.isNaN(time)) return time
  return (isNumber(field) || isDate(field)) && typeof value !== 'object'
    ? ((value ?? null) as Cell)
    : valueText(field, value)
}

/** A control, and what its value asks of a page. */
export interface Filter {
  field: FieldDescription
  /** Such as `price>=`. */
  test: string
}

const choice = (
  name: string,
  label: string,
  options: Record<string, string>,
): FieldDescription => ({
  name,
  label,
  type: 'options',
  options: Object.entries(options).map(([key, title]) => ({ key, title })),
})

export const STATUS_FILTER: Filter = {
  field: choice(
    'status',
    'Status',
    Object.fromEntries(STATUSES.map((status) => [status, humanize(status)])),
  ),
  test: 'status=',
}

export function filtersFor(field: FieldDescription): Filter[] {
  const { name, type, options, templates, parent } = field
  const label = labelOf(field)
  if (isNumber(field) || isDate(field))
    return Object.entries({ from: '>=', to: '<=' }).map(([end, operator]) => ({
      field: {
        name: `${name} ${end}`,
        label: `${label} ${end}`,
        type: isDate(field) ? type : 'number',
      },
      test: name + operator,
    }))
  if (type === 'checkbox')
    return [{ field: choice(name, label, { 1: 'Yes', 0: 'No' }), test: `${name}=` }]
  if (options) return [{ field: { name, label, type: 'options', options }, test: `${name}=` }]
  if (type.startsWith('page'))
    return [{ field: { name, label, type: 'page', templates, parent }, test: `${name}=` }]
  return [{ field: { name, label, type: 'text' }, test: `${name}%=` }]
}

export const toSelector = (base: Selector, filters: readonly Filter[], values: Stored): Selector =>
  filters.reduce((all, { field, test }) => {
    const value = own(values, field.name)
    return isEmpty(value) ? all : selector`${all}, ${literal(test)}${value}`
  }, base)
