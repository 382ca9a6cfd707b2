/** Front matter as the values of a template's fields. */

import { ParseError } from '../../core/media/decode.ts'
import type { FieldDescription, TemplateDescription } from '../../core/schema/describe.ts'
import { nameFrom } from '../../core/url/name-from.ts'
import { keyOf, nameOf, pathOf } from '../../core/url/path.ts'
import { isRecord, own, type Stored } from '../../core/utils/json.ts'
import { parseDate } from '../shared/dates.ts'
import { titleFrom } from '../shared/file-names.ts'
import { templateFor } from '../shared/templates.ts'
import type { WrittenPage } from '../shared/written-page.ts'
import type { FileLinks } from './file-links.ts'
import type { Folder } from './folder.ts'
import { isScalar, type Matter } from './syntax/matter.ts'

const TEXT_TYPES = ['text', 'textarea', 'markup', 'markupLine', 'options', 'url', 'email', 'color']
const UPLOAD_TYPES = ['image', 'images', 'file', 'files']
const DESCRIPTIONS = ['description', 'summary', 'excerpt']
const IMAGES = [
  'image.path',
  'image.src',
  'image',
  'heroImage',
  'ogImage',
  'cover.image',
  'cover',
  'featured_image',
]
const TAGS = ['tags', 'tag', 'categories', 'category']

/** Front matter often has a time with its date. */
const dateFor = ({ type }: FieldDescription, date: string | undefined): string | undefined =>
  type === 'date' ? date?.slice(0, 10) : date

const PAGE_KEYS = [
  'title',
  'template',
  'status',
  'sort',
  'created',
  'modified',
  'draft',
  'published',
]

export class MatterFields {
  readonly values: Stored = {}
  /** The pages of its tags, with their parent. */
  readonly needed: WrittenPage[] = []
  readonly #matter: Matter
  readonly #template: TemplateDescription
  readonly #folder: Folder
  readonly #links: FileLinks

  constructor(matter: Matter, template: TemplateDescription, folder: Folder, links: FileLinks) {
    this.#matter = matter
    this.#template = template
    this.#folder = folder
    this.#links = links
  }

  /** Keys go to the fields of their names, and generators' usual ones to the fields that are left. */
  async read(date: string | undefined): Promise<void> {
    const { value: given = {}, spelled } = this.#matter.find('fields') ?? {}
    if (!isRecord(given)) throw new ParseError('has "fields" that are not "name: value" lines')
    Object.assign(this.values, given)
    for (const field of this.#template.fields) {
      const { name, type } = field
      const top = PAGE_KEYS.includes(name) ? undefined : this.#matter.find(name)
      const value = top?.value ?? own(given, name)
      // One that cannot be read has been told of.
      if (name === 'date' && /^date/.test(type) && !own(given, name))
        this.values.date = dateFor(field, parseDate(String(value)) ?? date)
      else if (value != null && !(name === 'tags' && type === 'pages' && top))
        this.values[name] = await this.#convert(
          field,
          value,
          top?.spelled ?? Object(spelled)[name] ?? value,
        )
    }

    const free = (
      names: readonly string[],
      types: readonly string[],
    ): FieldDescription | undefined =>
      this.#template.fields.find(
        ({ name, type }) => names.includes(name) && types.includes(type) && !(name in this.values),
      )
    const others = (paths: readonly string[]): string[] =>
      paths.filter((path) => !Object.hasOwn(this.values, path.split('.')[0] ?? ''))
    const summary = free(DESCRIPTIONS, TEXT_TYPES)
    const description = summary && this.#matter.text(...others(DESCRIPTIONS))
    if (description) this.values[summary.name] = description
    const cover = free(['socialImage'], ['image'])
    const url = cover && others(IMAGES).find((path) => this.#isLocal(path))
    const id = url && (await this.#links.id(this.#matter.text(url) ?? ''))
    if (id) this.values[cover.name] = { id }
    const tags = free(['tags'], ['pages'])
    const names = tags ? this.#tagNames(others(TAGS)) : []
    if (tags && names.length > 0) this.values.tags = this.#references(tags, names)
  }

  #isLocal(path: string): boolean {
    const url = this.#matter.text(path)
    const isLocal = Boolean(url) && !/^(?:\w+:|\/\/)/.test(url ?? '')
    if (url && !isLocal) this.#matter.putBack(this.#matter.find(path)?.written ?? '')
    return isLocal
  }

  /** In one line, Jekyll separates them by spaces, and others by commas. */
  #tagNames(keys: readonly string[]): unknown[] {
    return keys.flatMap((key) => {
      const value = this.#matter.value(key)
      if (
        key === 'tags' &&
        [value].flat().every((each) => Number.isInteger(each)) &&
        this.#matter.value('template')
      )
        return value
      const names = this.#matter.list(key)
      const separator =
        this.#folder.isJekyll && key.endsWith('s') && !names[0]?.includes(',') ? /\s+/ : /,/
      return Array.isArray(value) ? names : names.flatMap((each) => each.split(separator))
    })
  }

  /** A path or an id stays. Any other text is the title of a page, which is made where it is missing. */
  #references(field: FieldDescription, targets: readonly unknown[]): unknown[] {
    const { templates } = this.#folder.site
    const [template] = (field.templates as string[] | undefined) ?? []
    const parent = field.parent
      ? keyOf(String(field.parent))
      : field.name === 'tags' && this.#folder.tagsKey
    return targets.flatMap((target) => {
      if (typeof target !== 'string' || target.startsWith('/') || !template || !parent)
        return [target]
      const title = target.trim().replace(/^#/, '')
      // "C", "C#" and "C++" are three.
      const path = pathOf(
        `${parent}${nameFrom(title.replace(/(?<=[\w+])\+/g, '-plus').replace(/(?<=\w)#/g, '-sharp'))}/`,
      )
      const holder =
        templates.find(({ children }) => children?.templates?.includes(template)) ??
        templateFor(templates)
      if (!title) return []
      this.needed.push(
        { path: pathOf(parent), template: holder.name, title: titleFrom(nameOf(parent)) },
        { path, template, title },
      )
      return [path]
    })
  }

  /** YAML has no notion of a field's type: `title: 1984` is a number there, and an image is a file name. */
  async #convert(field: FieldDescription, value: unknown, spelled: unknown): Promise<unknown> {
    const { type } = field
    if (TEXT_TYPES.includes(type) && [spelled].flat().every(isScalar))
      return [spelled].flat().join(', ')
    if (type === 'multiOptions') return [spelled].flat()
    if (type === 'checkbox' && typeof value === 'string')
      return own({ yes: true, on: true, no: false, off: false }, value.toLowerCase()) ?? value
    if (/^date/.test(type) && typeof value === 'string')
      return dateFor(field, parseDate(value)) ?? value
    if (type === 'page') return this.#references(field, [value])[0]
    if (type === 'pages') return this.#references(field, [value].flat())
    if (!UPLOAD_TYPES.includes(type)) return value
    const files: unknown[] = []
    for (const each of [value].flat()) {
      const id = typeof each === 'string' && (await this.#links.id(each))
      files.push(id ? { id } : each)
    }
    return type.endsWith('s') ? files : files[0]
  }
}
