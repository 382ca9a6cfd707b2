/** Takes values from one set of fields into another, and tells what it cannot take. */

import type { FileSettings } from '../../core/fields/media.ts'
import type { ReferenceSettings } from '../../core/fields/references.ts'
import { escapeText } from '../../core/html/html.ts'
import { MediaFile } from '../../core/media/file.ts'
import { isAcceptedFile } from '../../core/media/file-types.ts'
import { IMAGE_ID } from '../../core/media/names.ts'
import type { FieldDescription } from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import type { Stored } from '../../core/utils/json.ts'
import { isEmpty, listOf, own, sameJson } from '../../core/utils/json.ts'
import { FORMATS, formatOf } from '../editing/formats.ts'
import { hidesText } from './markdown.ts'
import { fromMarkup, imageMarkup, toMarkup, toPlain } from './text.ts'

export interface Loss {
  /** The block that had it. Absent for a field of the page. */
  block?: StoredBlock
  /** Absent where it is the block as such that goes. */
  field?: FieldDescription
  /** `words` are the value's as plain text, where it holds any. */
  value?: unknown
  words?: string
  /** Where its words stay, and only this goes. */
  aspect?: 'formatting' | 'type' | 'privacy' | 'teaser'
}

/** A value on its way, as markup. */
export interface Passage {
  markup: string
  source: Loss
}

export interface Carried {
  values: Stored
  /** What has found no field of the same name. */
  passages: Passage[]
  losses: Loss[]
}

const isLine = (field: FieldDescription): boolean => /line$/i.test(formatOf(field) ?? '')
const kindOf = ({ type }: FieldDescription): string => type.replace(/^(image|file|page)s$/, '$1')

/** The part of a value that is no text which a field can take. */
function fitting(from: FieldDescription, to: FieldDescription, value: unknown): unknown {
  if (kindOf(from) !== kindOf(to)) return undefined
  const { options, accept, templates } = to as FieldDescription &
    FileSettings &
    ReferenceSettings<readonly string[]>
  if (options)
    return listOf(value).every((chosen) => options.some(({ key }) => key === chosen))
      ? value
      : undefined
  if (templates && !listOf<string>(from.templates ?? '').every((name) => templates.includes(name)))
    return undefined
  if (accept && !listOf<{ id: string }>(value).every(({ id }) => isAcceptedFile(id, accept)))
    return undefined
  if (from.type === to.type) return value
  const [only, another] = listOf(value)
  return to.type.endsWith('s') ? [value] : another ? undefined : only
}

function markupFor(field: FieldDescription, value: unknown): string | undefined {
  const format = formatOf(field)
  if (format) return typeof value === 'string' ? toMarkup(value, format) : undefined
  if (!/^(?:image|file)$/.test(kindOf(field))) return undefined
  return listOf<Record<string, string>>(value)
    .map(({ id = '', alt = '', name = '' }) => {
      if (IMAGE_ID.test(id)) return imageMarkup({ src: `/media/${id}`, alt })
      const file = new MediaFile(id, name)
      return `<p><a href="${escapeText(file.url)}">${escapeText(file.name)}</a></p>`
    })
    .join('')
}

/** Keeps the values whose names both have. A block's images, files and pages may also go to a field of their kind. */
export function carry(
  from: readonly FieldDescription[],
  to: readonly FieldDescription[],
  stored: Stored,
  block?: StoredBlock,
): Carried {
  const carried: Carried = { values: {}, passages: [], losses: [] }
  const { values, passages, losses } = carried
  for (const name of new Set([...from.map((each) => each.name), ...Object.keys(stored)])) {
    const value = own(stored, name)
    const declared = from.find((each) => each.name === name)
    const field = declared ?? { name, type: 'json' }
    const namesake = to.find((each) => each.name === name)
    if (isEmpty(value)) continue
    const markup = markupFor(field, value)
    const format = formatOf(field)
    const words =
      format && markup !== undefined
        ? String(format === 'markdown' ? value : toPlain(markup).text)
        : undefined
    const source = { block, field, value, words }

    if (
      namesake &&
      (!declared || (namesake.type === field.type && format && formatOf(namesake) === format))
    ) {
      values[name] = value
      continue
    }

    if (format === 'markdown' && hidesText(String(value), markup ?? '')) losses.push(source)
    if (format && markup && namesake && formatOf(namesake) && isLine(namesake) === isLine(field)) {
      passages.push(...pour([{ markup, source }], namesake, carried))
      continue
    }
    const isPortable = block && /^(?:image|file|page|url)$/.test(kindOf(field))
    const free = to.filter(
      (each) => isPortable && !Object.hasOwn(values, each.name) && isEmpty(own(stored, each.name)),
    )
    const home = [...(namesake && !format ? [namesake] : []), ...free].find(
      (each) => fitting(field, each, value) !== undefined,
    )
    if (home) values[home.name] = fitting(field, home, value)
    else if (markup) passages.push({ markup, source })
    else if (value !== false && !sameJson(value, field.default)) losses.push(source)
  }
  return carried
}

/** Puts as much of some passages as fits into a field, and returns the rest. */
export function pour(
  passages: readonly Passage[],
  field: FieldDescription,
  { values, losses }: Omit<Carried, 'passages'>,
  takesAll = false,
): Passage[] {
  const taken = isLine(field) && !takesAll ? passages.slice(0, 1) : passages
  const all = fromMarkup(taken.map(({ markup }) => markup).join(''), field, takesAll)
  if (!all.value) return [...passages]
  values[field.name] = all.value
  const rest = taken.flatMap(({ markup, source }) => {
    const { rest, losesFormatting } = fromMarkup(markup, field, takesAll)
    if (losesFormatting) losses.push({ ...source, aspect: 'formatting' })
    return rest ? { markup: rest, source } : []
  })
  return [...rest, ...passages.slice(taken.length)]
}

/** The empty field that takes words best. One with a default has a purpose of its own. */
export const roomiest = (
  fields: readonly FieldDescription[],
  values: Stored,
): FieldDescription | undefined =>
  FORMATS.toReversed()
    .flatMap((format) => fields.filter((field) => formatOf(field) === format))
    .find((field) => field.default === undefined && !Object.hasOwn(values, field.name))

/** For what has found no place at all. Its images are named by their alt texts. */
export const asLosses = (passages: readonly Passage[]): Loss[] =>
  passages.map(({ markup, source }) => {
    const { text, images } = toPlain(markup)
    return {
      ...source,
      words: [text, ...images.map(({ alt }) => `[image: ${alt}]`)].join(' ').trim(),
    }
  })
