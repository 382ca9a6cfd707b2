/** Turns a Markdown or JSON file into a page, as the API takes it. */

import { Parser } from 'htmlparser2'
import { ANCHOR_PREFIX } from '../markup/anchors.ts'
import { removalNote, sanitize } from '../markup/sanitize.ts'
import { visibleText } from '../markup/text-index.ts'
import type { FieldDescription, TemplateDescription } from '../schema/describe.ts'
import { literalName } from '../url/name-from.ts'
import { decodeNames, keyOf, nameOf, pathOf, urlOf } from '../url/path.ts'
import { messageOf, oneOf, quote } from '../utils/errors.ts'
import { isRecord, type Stored } from '../utils/json.ts'
import { parseMoment } from '../utils/time.ts'
import { decode, decodeJson, Unreadable } from './decode.ts'
import { resolveLink, stemOf } from './file-names.ts'
import { parseMarkdown } from './markdown.ts'

export type WrittenPage = Stored & { path: string }

/** What lies around a file. */
export interface Folder {
  templates: readonly TemplateDescription[]
  /** For files that name none. */
  template?: string
  tags: ReadonlyMap<string, string>
  encoding?: string
  /** For a file such as `name.de.md`: the key of the page that it translates, and its path without the language. */
  original?: string
  plainFile?: string
  /** The key of the page that a file becomes. */
  page(path: string): string | undefined
  /** The id of the image that a file becomes. */
  image(path: string): Promise<string | undefined>
  /** Hears of what is not carried over. */
  note(message: string): void
}

const PAGE_KEYS = ['title', 'template', 'status', 'sort', 'created', 'modified']
const TEXT_TYPES = ['text', 'textarea', 'markup', 'markupLine', 'options']

/** The item that holds rich text, and the name of its field. */
export function textItemOf({
  items = [],
}: FieldDescription): [type: string, field: string] | undefined {
  const fitting = items.flatMap(({ name, fields }): [string, string][] => {
    const holder = fields.find(({ type }) => type === 'markup')
    return holder ? [[name, holder.name]] : []
  })
  return fitting.find(([name]) => name === 'text') ?? fitting[0]
}

export const bodyFieldOf = ({ fields }: TemplateDescription): FieldDescription | undefined =>
  fields.find((field) => field.type === 'markup' || textItemOf(field))

export function templateFor({ templates, template }: Folder, given?: unknown): TemplateDescription {
  const usable = templates.filter(({ region }) => !region)
  const name = given ?? template
  const found =
    name === undefined
      ? (usable.find((each) => each.name === 'page') ?? usable.find(bodyFieldOf))
      : usable.find((each) => each.name === name)
  if (found) return found
  const wanted = name === undefined ? 'a template' : `the template ${quote(String(name))}`
  throw new Unreadable(`needs ${wanted}: ${oneOf(usable.map((each) => each.name))}`)
}

async function imageAt(file: string, url: string, folder: Folder): Promise<string | undefined> {
  const link = resolveLink(file, url)
  const id = link && (await folder.image(link.target))
  if (link && !id) folder.note(`The image ${url} is not in the folder`)
  return id
}

/** A fragment in a link to another file names one of its headings or ids. */
const withAnchor = (suffix: string): string =>
  suffix.replace(
    /#(.+)/,
    (_, name) => `#${ANCHOR_PREFIX}${literalName(decodeNames(name)?.join('/') ?? name)}`,
  )

/** Sanitises a file's HTML, with its tags mapped, its links tied to pages and its images uploaded. */
export async function toRichText(file: string, html: string, folder: Folder): Promise<string> {
  const images = new Map<string, string | undefined>()
  try {
    sanitize(html, 'flow', (name, attributes) => {
      if (name === 'img' && attributes.src) images.set(attributes.src, undefined)
      return name
    })
  } catch (error) {
    throw new Unreadable(`cannot be stored. ${messageOf(error)}`)
  }
  const removed = removalNote(html)
  if (removed) folder.note(removed)
  for (const url of images.keys()) images.set(url, await imageAt(file, url, folder))

  return sanitize(html, 'flow', (name, attributes) => {
    const image = name === 'img' && images.get(attributes.src ?? '')
    if (image) attributes.src = `/media/${image}`
    const link = name === 'a' ? resolveLink(file, attributes.href ?? '') : undefined
    const key = link && folder.page(link.target)
    if (key)
      Object.assign(attributes, {
        href: urlOf(key) + withAnchor(link.suffix),
        'data-page': pathOf(key),
      })
    else if (link) folder.note(`The link ${attributes.href} leads to no page of the folder`)
    return folder.tags.get(name) ?? name
  }).trim()
}

/** YAML has no notion of a field's type: `title: 1984` is a number there, and an image is a file name. */
async function toValue(
  file: string,
  { type }: FieldDescription,
  value: unknown,
  folder: Folder,
): Promise<unknown> {
  if (typeof value === 'number' && TEXT_TYPES.includes(type)) return String(value)
  // Front matter often has a time with its date.
  if (type === 'date' && typeof value === 'string' && !Number.isNaN(parseMoment(value)))
    return value.slice(0, 10)
  if (type !== 'image' && type !== 'images') return value
  const images: unknown[] = []
  for (const each of [value ?? []].flat()) {
    const id = typeof each === 'string' && (await imageAt(file, each, folder))
    images.push(id ? { id } : each)
  }
  return type === 'images' ? images : images[0]
}

/** The `h1` that some markup begins with, or ''. */
function leadingHeading(html: string): string {
  let end = 0
  const parser = new Parser({
    onclosetag(name, isImplied) {
      if (name === 'h1' && !isImplied) end ||= parser.endIndex + 1
    },
  })
  if (html.startsWith('<h1>')) parser.end(html)
  return html.slice(0, end)
}

async function fromMarkdown(file: string, text: string, folder: Folder): Promise<Stored> {
  const { matter, html } = parseMarkdown(text)
  const { fields: given, draft, published, ...top } = matter
  const template = templateFor(folder, top.template)
  const page: Stored = draft === true || published === false ? { status: 'unpublished' } : {}
  if (typeof published === 'string' && !Number.isNaN(parseMoment(published)))
    page.published = published
  else if (published != null && typeof published !== 'boolean')
    folder.note(
      '"published" in the front matter is neither a date nor true or false, and is left out',
    )
  const fields: Stored = isRecord(given) ? { ...given } : {}
  if (given != null && !isRecord(given))
    throw new Unreadable('has "fields" that are not "name: value" lines')
  for (const [key, value] of Object.entries(top)) {
    if (PAGE_KEYS.includes(key)) page[key] = value ?? undefined
    else if (template.fields.some(({ name }) => name === key)) fields[key] = value
    else if (key === 'access') page.access = [value ?? []].flat()
    else folder.note(`"${key}" in the front matter is no field of the template "${template.name}"`)
  }
  for (const field of template.fields.filter(({ name }) => name in fields)) {
    fields[field.name] = await toValue(file, field, fields[field.name], folder)
  }

  // A template prints the title, so a heading that gives it is not repeated, unless a mapping asks for it.
  const heading = page.title == null ? leadingHeading(html) : ''
  const body = await toRichText(
    file,
    folder.tags.has('h1') ? html : html.slice(heading.length),
    folder,
  )
  const holder = bodyFieldOf(template)
  if (body && !holder)
    throw new Unreadable(`has text, for which the template "${template.name}" has no field`)
  if (body && holder) {
    const [type, name = ''] = textItemOf(holder) ?? []
    const others = fields[holder.name] ?? []
    fields[holder.name] = type
      ? [{ type, depth: 0, fields: { [name]: body } }, others].flat()
      : body
  }
  const title = page.title ?? (heading ? visibleText(heading).trim() : undefined)
  return {
    ...page,
    template: template.name,
    title: title == null ? undefined : String(title),
    fields,
  }
}

function fromJson(key: string, given: unknown): Stored {
  if (!isRecord(given) || 'pages' in given)
    throw new Unreadable('is not one page: expected an object with "template" and "title"')
  const { id: _id, rev: _rev, path = key, ...page } = given
  if (keyOf(String(path)) !== key)
    throw new Unreadable(`has the path ${path}, but its place makes it ${pathOf(key)}`)
  return page
}

/** Its shared fields are the original's. A value that a file kept would come back whenever that file changed. */
function asTranslation(page: Stored, original: string, folder: Folder): Stored {
  const declared = folder.templates.find(({ name }) => name === page.template)?.fields ?? []
  const entries = Object.entries(isRecord(page.fields) ? page.fields : {}).filter(([name]) => {
    const isShared = declared.some((field) => field.name === name && field.shared)
    if (isShared) folder.note(`"${name}" is shared, so the value of ${pathOf(original)} counts`)
    return !isShared
  })
  return {
    translationOf: pathOf(original),
    ...page,
    ...(isRecord(page.fields) && { fields: Object.fromEntries(entries) }),
  }
}

/** A folder without an index file has no `bytes`, and becomes an empty page. */
export async function toPage(
  key: string,
  file: string,
  bytes: Uint8Array | undefined,
  folder: Folder,
): Promise<WrittenPage> {
  const page = !bytes
    ? {}
    : /\.json$/i.test(file)
      ? fromJson(key, decodeJson(bytes, folder.encoding))
      : await fromMarkdown(file, decode(bytes, folder.encoding), folder)
  const named = stemOf((folder.plainFile ?? file).replace(/(^|\/)(_?index|readme)\.\w+$/i, ''))
  return {
    ...(folder.original ? asTranslation(page, folder.original, folder) : page),
    path: pathOf(key),
    template: page.template ?? templateFor(folder).name,
    title: page.title ?? (named || nameOf(key) || 'Home'),
  }
}
