/** Turns the values of a ProcessWire export into those of the site's fields. */

import { isSafeLink } from '../../core/markup/link.ts'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { isEmpty, isRecord, own, type Stored } from '../../core/utils/json.ts'
import { fieldName } from './names.ts'

export interface ExportedPage {
  path: string
  template: string
  settings: {
    id: number
    name: string
    status: number
    sort: number
    sortfield?: string
    created?: string
    modified?: string
    /** With page names by language: `name_german` and `status_german`. */
    [setting: string]: unknown
  }
  data: Stored
}

export const HIDDEN = 1024
export const UNPUBLISHED = 2048

export interface Surroundings {
  note(fieldPath: string, message: string): void
  /** ProcessWire's name for the language that is being read. */
  language: string
  /** The path that a reference gets, if it can be kept. */
  findPage(path: string): string | undefined
  image(pageId: number, name: string, alt: string): Promise<string | undefined>
}

/** A text in several languages is an object. As in ProcessWire, a blank one falls back to the default. */
export const textOf = (value: unknown, { language }: Pick<Surroundings, 'language'>): string =>
  String((isRecord(value) ? own(value, language) || value.default : value) ?? '')

async function toImages(
  value: unknown,
  owner: ExportedPage,
  fieldPath: string,
  around: Surroundings,
): Promise<Stored[]> {
  const images: Stored[] = []
  for (const [name, details] of Object.entries(isRecord(value) ? value : {})) {
    const { description, url } = Object(details)
    const alt = textOf(description, around)
    const id = await around.image(owner.settings.id, name, alt)
    if (id) images.push({ id, alt })
    else
      around.note(
        fieldPath,
        `The image ${url ?? name} is not in the export. --files reads it from a copy of site/assets/files`,
      )
  }
  return images
}

async function toBlocks(
  field: FieldDescription,
  value: unknown,
  fieldPath: string,
  around: Surroundings,
): Promise<Stored[]> {
  const blockType =
    field.items?.find(({ name }) => name === field.name) ??
    (field.items?.length === 1 ? field.items[0] : undefined)
  const rows: ExportedPage[] = isRecord(value) && Array.isArray(value.pages) ? value.pages : []
  if (!blockType || rows.length === 0) {
    if (!isEmpty(isRecord(value) ? value.pages : value))
      around.note(fieldPath, `It needs a repeater, and a block type named "${field.name}"`)
    return []
  }
  const blocks: Stored[] = []
  for (const [index, row] of rows.toSorted((a, b) => a.settings.sort - b.settings.sort).entries()) {
    blocks.push({
      type: blockType.name,
      depth: row.settings.name.search(/[^-]/),
      hidden: (row.settings.status & (HIDDEN | UNPUBLISHED)) !== 0,
      fields: await toFields(blockType.fields, row, `${fieldPath}.${index}.`, around),
    })
  }
  return blocks
}

async function toValue(
  field: FieldDescription,
  value: unknown,
  owner: ExportedPage,
  fieldPath: string,
  around: Surroundings,
): Promise<unknown> {
  const note = (message: string): void => around.note(fieldPath, message)
  const keeping = (list: unknown, fits: (each: string) => boolean, why: string): string[] =>
    [list]
      .flat()
      .flatMap((each) =>
        isEmpty(each)
          ? []
          : fits(String(each))
            ? String(each)
            : (note(`${each} is left out: ${why}`) ?? []),
      )
  const oneOrAll = (list: unknown[]): unknown => {
    if (field.type.endsWith('s') && field.type !== 'options') return list
    if (list.length > 1) note('Only its first value is carried over')
    return list[0] ?? null
  }

  switch (field.type) {
    case 'flex':
      return toBlocks(field, value, fieldPath, around)
    case 'image':
    case 'images':
      return oneOrAll(await toImages(value, owner, fieldPath, around))
    case 'page':
    case 'pages':
      return oneOrAll(
        keeping(
          value,
          (path) => around.findPage(path) !== undefined,
          'that page is not carried over',
        ).map(around.findPage),
      )
    case 'options':
    case 'multiOptions':
      return oneOrAll(
        keeping(
          value,
          (id) => field.options?.some(({ key }) => key === id) ?? false,
          'no option has that key',
        ),
      )
    case 'number':
    case 'percent':
      return (
        keeping(value, (text) => Number.isFinite(Number(text)), 'it is not a number').map(
          Number,
        )[0] ?? null
      )
    case 'datetime':
      return typeof value === 'number' && value
        ? new Date(value * 1000).toISOString()
        : value || null
    case 'checkbox':
      return Boolean(Number(value))
    case 'url':
      return keeping(textOf(value, around), isSafeLink, 'its scheme could run script')[0] ?? ''
    case 'json':
      return value
  }
  const text = textOf(value, around)
  if (text.includes('/site/assets/files/'))
    note('It points at files of the old site, which are not carried over')
  return text
}

export async function toFields(
  declared: readonly FieldDescription[],
  owner: ExportedPage,
  prefix: string,
  around: Surroundings,
): Promise<Stored> {
  const fields: Stored = {}
  for (const [name, value] of Object.entries(owner.data)) {
    const field = declared.find((each) => each.name === fieldName(name))
    if (field) fields[field.name] = await toValue(field, value, owner, prefix + name, around)
    else if (!isEmpty(value)) around.note(prefix + name, 'The site has no such field')
  }
  return fields
}
