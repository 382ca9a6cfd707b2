/** Turns a Markdown or JSON file into a page, as the API accepts it. */

import { decode, decodeJson, ParseError } from '../../core/media/decode.ts'
import { excerptOf, type Warn } from '../../core/protocol/import-notes.ts'
import type { TemplateDescription } from '../../core/schema/describe.ts'
import { keyOf, nameOf, parentKey, pathOf } from '../../core/url/path.ts'
import { isRecord, type Stored } from '../../core/utils/json.ts'
import { joinPath, MARKDOWN_FILE, stemOf, titleFrom } from '../shared/file-names.ts'
import { toRichText } from '../shared/rich-text.ts'
import { bodyFieldOf, listingFields, templateFor, textBlockOf } from '../shared/templates.ts'
import { keyAt, redirectProblem, type WrittenPage } from '../shared/written-page.ts'
import { candidatesNamed, FileLinks, firstFound } from './file-links.ts'
import type { Folder } from './folder.ts'
import { MatterFields } from './matter-fields.ts'
import { addressesOf, formerAddresses } from './syntax/addresses.ts'
import { type MarkdownDocument, readDocument, takeTitle } from './syntax/document.ts'
import type { Matter } from './syntax/matter.ts'
import { datesOf, statusOf } from './syntax/publishing.ts'

/**
 * The result of `toPage`.
 *
 * @example
 * declare const made: Awaited<ReturnType<typeof toPage>>
 * await ctx.pages.import([...made.needed, made.page])
 */
export interface FilePage {
  /** The page, for `ctx.pages.import`. */
  page: WrittenPage
  /**
   * The pages that it references, such as its tags, parents first. Create those that are missing.
   */
  needed: WrittenPage[]
  /** The page's old addresses. */
  redirects: string[]
  /** When to publish the page, if its date is in the future. */
  publishAt?: string
}

type Draft = Partial<Omit<FilePage, 'page'>> & { page: Stored }

const ORDER_KEYS = [
  'sort',
  'weight',
  'order',
  'sidebar_position',
  'nav_order',
  'sidebar.order',
  'eleventyNavigation.order',
]
/** What MkDocs and Starlight mean by `template`. */
const FOREIGN_TEMPLATE = /\.html$|^(?:doc|splash)$/

export const readMarkdown = (file: string, bytes: Uint8Array, folder: Folder): MarkdownDocument =>
  readDocument(file, decode(bytes, folder.encoding), {
    keys: folder.keys,
    note: folder.note,
    isJekyll: folder.isJekyll === true,
    exists: (name) =>
      [folder.page, folder.file].some((find) => firstFound(candidatesNamed(file, name), find)),
  })

const defaultTemplate = ({ site, template, parentTemplate }: Folder): TemplateDescription =>
  templateFor(site.templates, template, parentTemplate)

function templateIn(matter: Matter, folder: Folder): TemplateDescription {
  const { templates } = folder.site
  const name = matter.text('template')
  if (!name) return defaultTemplate(folder)
  const isForeign = FOREIGN_TEMPLATE.test(name) && !templates.some((each) => each.name === name)
  if (isForeign) matter.putBack('template')
  return isForeign ? defaultTemplate(folder) : templateFor(templates, name)
}

function sortIn(matter: Matter): number | undefined {
  const { written = '', value } = matter.find(...ORDER_KEYS) ?? {}
  const sort =
    typeof value === 'number' || (typeof value === 'string' && value)
      ? Math.round(Number(value))
      : Number.NaN
  if (Number.isSafeInteger(sort)) return sort
  return void matter.putBack(written)
}

function redirectsIn(
  matter: Matter,
  key: string,
  file: string,
  { permalink }: Folder,
  warn: Warn,
): string[] {
  const addresses = addressesOf(matter, file)
  if (addresses.names.length > 0)
    warn('redirect', 'Aliases that are titles and no addresses get no redirect', 'alias')
  return formerAddresses(addresses, permalink).flatMap((given) => {
    const path = given.replace(/^https?:\/\/[^/]+/, '')
    const from = path.startsWith('/')
      ? path
      : `/${joinPath((parentKey(key) ?? '/').slice(1), path)}`
    const problem = redirectProblem(from)
    if (problem) warn('redirect', `${excerptOf(given)} is not redirected, since ${problem}`)
    const spellings = problem ? [] : new Set([from, from.replace(/(?<=\/)index\.html$/, '')])
    return [...spellings].filter((each) => each !== '/' && keyAt(each) !== key)
  })
}

async function fromMarkdown(
  key: string,
  file: string,
  bytes: Uint8Array,
  folder: Folder,
): Promise<Draft> {
  const { matter, html, warn, warnOfKey } = readMarkdown(file, bytes, folder)
  const template = templateIn(matter, folder)
  const isField = (name: string): boolean => template.fields.some((field) => field.name === name)
  const { date, ...dates } = datesOf(matter, file, folder.site.timeZone, warnOfKey)
  const { status, publishAt } = statusOf(matter, dates, folder.whyDraft, isField, warnOfKey)
  const { title, rest } = takeTitle(html, matter.text('title') || undefined)
  const access = isField('access') ? undefined : matter.find('access')
  const concealed = isField('concealed') ? undefined : matter.find('concealed')
  const page = {
    template: template.name,
    title,
    status,
    sort: sortIn(matter),
    ...dates,
    access: access && [access.value].flat(),
    concealed: concealed?.value,
  }
  const redirects = redirectsIn(matter, key, file, folder, warnOfKey)

  const links = new FileLinks(key, file, folder, warn)
  const fields = new MatterFields(matter, template, folder, links)
  await fields.read(date)
  for (const { name, written } of matter.unused)
    warnOfKey(
      'key',
      `"${excerptOf(name)}" in the front matter is no field of the template "${template.name}"`,
      written,
    )

  // A mapping of `h1` asks for the heading to stay.
  const body = await toRichText(folder.tags.has('h1') ? html : rest, links, warn, folder.tags)
  const holder = bodyFieldOf(template)
  if (body && !holder)
    throw new ParseError(`has text, for which the template "${template.name}" has no field`)
  const { values, needed } = fields
  if (body && holder) {
    const [type, name = ''] = textBlockOf(holder) ?? []
    values[holder.name] = type
      ? [{ type, depth: 0, fields: { [name]: body } }, values[holder.name] ?? []].flat()
      : body
  }
  const listing = !body && folder.hasChildren && listingFields(template)
  return {
    page: { ...page, fields: { ...listing, ...values } },
    // A tag that only drafts have is not listed.
    needed: needed.map((each) =>
      status === 'unpublished' && !needed.some(({ path }) => parentKey(keyOf(path)) === each.path)
        ? { ...each, status: 'hidden' }
        : each,
    ),
    redirects,
    publishAt,
  }
}

function fromJson(key: string, given: unknown): Stored {
  if (!isRecord(given) || 'pages' in given)
    throw new ParseError('is not one page: expected an object with "template" and "title"')
  const { id: _id, rev: _rev, path = key, ...page } = given
  if (keyOf(String(path)) !== key)
    throw new ParseError(`has the path ${path}, but its place makes it ${pathOf(key)}`)
  return page
}

/** Its shared fields are the original's. A value that a file kept would come back whenever that file changed. */
function asTranslation(page: Stored, original: string, folder: Folder): Stored {
  const declared = folder.site.templates.find(({ name }) => name === page.template)?.fields ?? []
  const entries = Object.entries(isRecord(page.fields) ? page.fields : {}).filter(([name]) => {
    const isShared = declared.some((field) => field.name === name && field.shared)
    if (isShared)
      folder.note('value', `"${name}" is shared, so the value of ${pathOf(original)} counts`)
    return !isShared
  })
  return {
    translationOf: pathOf(original),
    ...page,
    ...(isRecord(page.fields) && { fields: Object.fromEntries(entries) }),
  }
}

/**
 * Converts a Markdown or JSON file to a page for `ctx.pages.import`. `key` and `file` are an entry
 * of `tree.files`. For a folder without an index file, pass undefined as `bytes` to get a page that
 * lists its children.
 *
 * @example
 * declare const folder: Folder
 * const { page } = await toPage('/docs/intro/', 'intro.md', await request.bytes(), folder)
 */
export async function toPage(
  key: string,
  file: string,
  bytes: Uint8Array | undefined,
  folder: Folder,
): Promise<FilePage> {
  const { page, ...more }: Draft = !bytes
    ? { page: { fields: listingFields(defaultTemplate(folder)) } }
    : /\.json$/i.test(file)
      ? { page: fromJson(key, decodeJson(bytes, folder.encoding)) }
      : await fromMarkdown(key, file, bytes, folder)
  const named = stemOf((folder.plainFile ?? file).replace(/(^|\/)(_?index|readme)\.\w+$/i, ''))
  return {
    needed: [],
    redirects: [],
    ...more,
    page: {
      ...(folder.original ? asTranslation(page, folder.original, folder) : page),
      path: pathOf(key),
      template: page.template ?? defaultTemplate(folder).name,
      title: page.title ?? folder.title ?? titleFrom(named || nameOf(key) || 'Home'),
      status:
        page.status ?? (folder.whyDraft && !MARKDOWN_FILE.test(file) ? 'unpublished' : undefined),
      sort: page.sort ?? folder.sort,
    },
  }
}
