/** A WordPress export as pages, files, redirects and a menu. */

import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Note, Warn } from '../../core/protocol/import-notes.ts'
import type { SiteDescription, TemplateDescription } from '../../core/schema/describe.ts'
import { selector } from '../../core/selector/selector.ts'
import { keyOf, lineage, nameOf, pathOf, urlOf } from '../../core/url/path.ts'
import { Failure } from '../../core/utils/failure.ts'
import { own } from '../../core/utils/json.ts'
import { existingKeys, templatesAt } from '../shared/existing.ts'
import { titleFrom } from '../shared/file-names.ts'
import { isFolder } from '../shared/file-system.ts'
import type { ImportInput, SiteApi } from '../shared/input.ts'
import { toRichText } from '../shared/rich-text.ts'
import {
  type ImportSource,
  reading,
  type Schedule,
  sourceOf,
  withoutIdle,
} from '../shared/source.ts'
import { listingFields, templateMadeFor } from '../shared/templates.ts'
import { unpacked } from '../shared/text/gzip.ts'
import { withParagraphs } from '../shared/text/paragraphs.ts'
import { decodeXml } from '../shared/text/xml.ts'
import { redirectProblem, type WrittenPage, type WrittenRedirect } from '../shared/written-page.ts'
import { type Item, readExport, type WordPressExport } from './export.ts'
import { ItemLinks, SiteLinks } from './links.ts'
import { menuOf } from './menu.ts'
import { fitting, toPost, whyNotPublic } from './posts.ts'
import { asUploaded, Uploads } from './uploads.ts'
import { isContent, TAXONOMIES, type Taxonomy, UrlMap } from './url-map.ts'

export interface WordPressFiles {
  /** A large site is exported in several. */
  exports: string[]
  uploads?: string
}

const HOLDER_TITLES: Record<string, string> = {
  post: 'Blog',
  category: 'Categories',
  post_tag: 'Tags',
  author: 'Authors',
}

export async function readExports(
  files: readonly string[],
  { options: { encoding }, progress }: ImportInput,
  notes: Note[],
): Promise<WordPressExport> {
  const all: WordPressExport[] = []
  for (const file of files) {
    progress(`Reading ${file}`)
    const onGuess = (message: string): void =>
      void notes.push({ kind: 'value', place: file, message })
    all.push(
      await reading(file, () =>
        readExport(decodeXml(unpacked(readFileSync(file)), encoding, onGuess), file),
      ),
    )
  }
  const [first] = all as [WordPressExport]
  const other = all.findIndex(({ urls }) => urls[0] !== first.urls[0])
  if (other > 0)
    throw new Failure(`${files[other]} is of another site than ${files[0]}. Import each by itself.`)
  const items = new Map<string, Item>()
  for (const item of all.flatMap((each) => each.items)) {
    const twin = items.get(item.id)
    // Links by its number lead to the first.
    if (!twin) items.set(item.id, item)
    else if (twin.link !== item.link || twin.type !== item.type)
      items.set(`${item.id} ${items.size}`, { ...item, id: `${item.id}-${items.size}` })
  }
  return { ...first, terms: all.flatMap(({ terms }) => terms), items: [...items.values()] }
}

/** To its page, or for an attachment to its file. What only a page that is not public had stays unreachable. */
async function redirectsOf(
  { urlMap, attachments, uploads, shown }: SiteLinks,
  notes: Note[],
): Promise<WrittenRedirect[]> {
  const found: WrittenRedirect[] = []
  const add = (addresses: readonly (string | undefined)[], to: string): void => {
    for (const from of addresses) {
      const problem = from && redirectProblem(from)
      if (problem)
        notes.push({
          kind: 'redirect',
          place: to,
          message: `${from} is not redirected, since ${problem}`,
        })
      else if (from && from !== '/') found.push({ from, to })
    }
  }
  for (const count of [1, Number.POSITIVE_INFINITY])
    for (const item of urlMap.items)
      add(urlMap.oldAddresses(item).slice(0, count), urlOf(urlMap.keys.get(item.id) as string))
  for (const term of urlMap.terms.values()) add(urlMap.oldTermAddresses(term), urlOf(term.key))
  const blog = urlMap.holders.get('post')
  if (blog) {
    const dated = urlMap.items.flatMap(({ type, link }) =>
      type === 'post'
        ? (/^(\/\d{4}\/)\d\d\/(?=.)/.exec(urlMap.localAddress(link) ?? '') ?? [])
        : [],
    )
    add(dated, urlOf(blog))
    add([`${urlMap.home.pathname}feed/`], `${urlOf(blog)}feed.xml`)
  }
  const parents = new Map(urlMap.items.map((item) => [item.id, item]))
  for (const item of attachments.values()) {
    const upload = await uploads.ofAttachment(item)
    const parent = parents.get(item.parent)
    if ('problem' in upload)
      notes.push({ kind: 'file', place: item.place, message: `Its file ${upload.problem}` })
    else if (shown.has(item) || !(parent && whyNotPublic(parent)))
      add(
        [
          ...urlMap.oldAddresses(item),
          urlMap.localAddress(item.url),
          urlMap.localAddress(asUploaded(item.url)),
        ],
        upload.url,
      )
  }
  return found
}

/** `bad` has the items to leave out, each with its reason. */
export async function wordPressSource(
  client: SiteApi,
  files: WordPressFiles,
  input: ImportInput,
  bad: ReadonlyMap<string, string>,
): Promise<ImportSource> {
  const { options, progress } = input
  const notes: Note[] = Array.from(bad, ([place, reason]) => ({
    kind: 'skipped',
    place,
    message: `It ${reason}`,
  }))
  const read = await readExports(files.exports, input, notes)
  const site = { ...read, items: read.items.filter(({ place }) => !bad.has(place)) }
  const { templates } = await client.call<SiteDescription>('GET', '/schema')
  const templateOf = (role: string): TemplateDescription => {
    const found = templateMadeFor(templates, `wordpress ${role}`)
    if (!found)
      throw new Failure(
        `The site lacks the template wp-${role}. "flexedge generate" writes those for WordPress.`,
      )
    return found
  }

  const at = keyOf(options.at ?? '/')
  const existing = await templatesAt(client, UrlMap.holderKeys(at))
  const ours = ['posts', 'terms'].map((role) => templateOf(role).name)
  const urlMap = new UrlMap(
    site,
    at,
    (key) => existing.has(key) && !ours.includes(existing.get(key) ?? ''),
  )
  const ofType = (type: string): Item[] => site.items.filter((item) => item.type === type)
  const beside = ['uploads', 'wp-content/uploads']
    .map((name) => join(dirname(files.exports[0] ?? ''), name))
    .find(isFolder)
  const origins = options.download ? site.urls.map((url) => new URL(url).origin) : undefined
  const uploads = new Uploads(
    ofType('attachment'),
    options.files ?? files.uploads ?? beside,
    origins,
    progress,
  )
  const links = new SiteLinks(site.urls, at, urlMap, ofType('attachment'), uploads)
  const blog = urlMap.holders.get('post')
  const posts = String(selector`parent=${blog ?? at}, sort=-published`)
  const conversion = {
    site: links,
    posts,
    notes,
    reusable: new Map(ofType('wp_block').map((item) => [item.id, item])),
  }
  for (const { place, type, status } of site.items.filter(
    (item) =>
      !isContent(item) && !/^(?:attachment|nav_menu_item|wp_block|wp_navigation)$/.test(item.type),
  ))
    notes.push({
      kind: 'skipped',
      place,
      message:
        status === 'trash'
          ? 'It is in the trash'
          : `It is no content, but WordPress's own ${status === 'auto-draft' ? status : type}`,
    })

  const pages: WrittenPage[] = []
  const schedules: Schedule[] = []
  const origin = new Map<string, string>()
  for (const [index, item] of urlMap.items.entries()) {
    progress(`Converting posts: ${index} of ${urlMap.items.length}`)
    if (urlMap.keys.get(item.id) === blog) continue
    const { page, publishAt } = await reading(item.place, () =>
      toPost(item, templateOf(item.type === 'post' ? 'post' : 'page'), conversion),
    )
    pages.push(page)
    origin.set(page.path, item.place)
    if (publishAt) schedules.push({ path: page.path, at: publishAt })
  }
  const termsOn = (status: string): Set<unknown> =>
    new Set(
      pages.flatMap((page) =>
        page.status === status
          ? ['tags', 'categories', 'author'].flatMap((name) => Object(page.fields)[name] ?? [])
          : [],
      ),
    )
  // Their names are not listed where only what is not public has them.
  const unlisted = termsOn('unpublished').difference(
    new Set([...termsOn('published')].flatMap((path) => lineage(keyOf(String(path))).map(pathOf))),
  )
  for (const { taxonomy, key, name, description, slug } of urlMap.terms.values()) {
    const template = templateOf(TAXONOMIES[taxonomy as Taxonomy])
    const warn: Warn = (kind, message) => notes.push({ kind, message, place: pathOf(key) })
    const intro = await toRichText(withParagraphs(description), new ItemLinks(links, warn), warn)
    pages.push({
      path: pathOf(key),
      template: template.name,
      title: name || slug,
      status: unlisted.has(pathOf(key)) ? 'hidden' : 'published',
      fields: fitting(template, { intro }, warn),
    })
  }

  // These are made only where they are missing.
  const page = templateOf('page')
  const frame: WrittenPage[] = [
    ...lineage(at).map((key) => ({
      path: pathOf(key),
      template: page.name,
      title: (key === at && site.title) || titleFrom(nameOf(key) || 'Home'),
      fields: key === at && blog ? listingFields(page, `${posts}, limit=10`) : listingFields(page),
    })),
    ...Array.from(urlMap.holders, ([kind, key]) => {
      const title = own(HOLDER_TITLES, kind)
      return {
        path: pathOf(key),
        template: templateOf(kind === 'post' ? 'posts' : 'terms').name,
        title: title ?? titleFrom(kind),
        status: title ? 'published' : 'unpublished',
      }
    }),
    ...templates.flatMap(({ name, region, fields }) =>
      name === '_settings' && region && fields.some((field) => field.name === 'name')
        ? { path: region, template: name, title: 'Settings', fields: { name: site.title } }
        : [],
    ),
  ].filter(({ path }) => !origin.has(path))
  const region = ['_wp-menu', '_menu']
    .map((name) => templates.find((each) => each.name === name))
    .find(Boolean)
  const isThere = await existingKeys(client, [...frame.map(({ path }) => keyOf(path)), '/_menu/'])

  const menu = await menuOf(site.items, links, notes)
  const isMenuFree = region?.name === '_wp-menu' || at === '/' || !isThere.has('/_menu/')
  if (menu.length > 0 && region?.region && isMenuFree)
    pages.push({
      path: region.region,
      template: region.name,
      title: 'Menu',
      fields: { content: menu },
    })
  else if (menu.length > 0)
    notes.push({
      kind: 'skipped',
      place: 'The menu',
      message: region
        ? 'The site has its own, which only an import at / replaces'
        : 'The site has no region "menu"',
    })

  const redirects = withoutIdle(await redirectsOf(links, notes), [...frame, ...pages], notes)
  return {
    ...sourceOf(
      [...frame.filter(({ path }) => !isThere.has(keyOf(path))), ...pages],
      [],
      uploads.images.values(),
    ),
    fingerprint: sourceOf(pages).fingerprint,
    report: notes,
    redirects,
    schedules,
    fileOf: (path) => origin.get(path),
  }
}
