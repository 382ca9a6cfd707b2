/** A page or a post of WordPress as a page of ours. */

import { limits } from '../../core/config/limits.ts'
import { IMAGE_ID } from '../../core/media/names.ts'
import type { Note, Warn } from '../../core/protocol/import-notes.ts'
import type { TemplateDescription } from '../../core/schema/describe.ts'
import { pathOf } from '../../core/url/path.ts'
import type { Stored } from '../../core/utils/json.ts'
import { isEmpty } from '../../core/utils/json.ts'
import { parseTimestamp } from '../../core/utils/time.ts'
import { bodyFieldOf } from '../shared/templates.ts'
import type { WrittenPage } from '../shared/written-page.ts'
import { Content } from './content.ts'
import { type Item, metaOf, plainText } from './export.ts'
import { ItemLinks, type SiteLinks } from './links.ts'
import { idOf } from './url-map.ts'

export interface Conversion {
  site: SiteLinks
  reusable: ReadonlyMap<string, Item>
  /** The selector for the latest posts. */
  posts: string
  notes: Note[]
}

/** As plugins for memberships mark a post. */
const RESTRICTING_FIELD =
  /^_?(?:members_access|wpmem_block|rcp_(?:subscription|access|user)_level|is_paid|pms-content-restrict|s2_|ppw|passster|wc_memberships|um_content_restriction|\w*paywall)/

const isWaiting = ({ status, date = '' }: Item): boolean =>
  status === 'future' && !(parseTimestamp(date) <= Date.now())

/** Only what is known to be public is. A post whose time has passed since the export is. */
export function whyNotPublic(item: Item): string | undefined {
  const { type, status, hasPassword } = item
  if (hasPassword) return 'It has a password'
  const [mark] =
    [...item.meta].find(
      ([key, [value = '']]) =>
        RESTRICTING_FIELD.test(key) &&
        !/^(?:|0|no|none|off|any|public|default|a:0:\{\})$/.test(value),
    ) ?? []
  if (mark) return `It has the custom field "${mark}", which may restrict it to some visitors`
  if (type !== 'page' && type !== 'post')
    return `It is of the type "${type}", which may not have been public`
  if (status === 'publish' || (status === 'future' && !isWaiting(item))) return undefined
  return `Its status is "${status}"`
}

/** Leaves out, and tells of, the values for which the template has no field. */
export function fitting(template: TemplateDescription, values: Stored, warn: Warn): Stored {
  return Object.fromEntries(
    Object.entries(values).filter(([name, value]) => {
      const hasField = template.fields.some((field) => field.name === name)
      if (!hasField && !isEmpty(value))
        warn('key', `${name} is no field of the template "${template.name}"`)
      return hasField && !isEmpty(value)
    }),
  )
}

function warnOfLosses({ comments, isSticky, meta, terms }: Item, warn: Warn): void {
  if (comments > 0) warn('skipped', 'Its comments are left out')
  if (meta.has('_elementor_data'))
    warn(
      'skipped',
      "Elementor's layout and widgets are left out, and only what it copied into the text stays",
    )
  if (isSticky) warn('value', 'It no longer sticks to the top of the list')
  for (const key of meta.keys())
    if (!key.startsWith('_') && key !== 'footnotes')
      warn('key', `The custom field "${key}" is left out`)
  for (const { taxonomy } of terms)
    if (!/^(?:category|post_tag)$/.test(taxonomy))
      warn('key', `Its terms of "${taxonomy}" are left out`)
}

export async function toPost(
  item: Item,
  template: TemplateDescription,
  conversion: Conversion,
): Promise<{ page: WrittenPage; publishAt?: string }> {
  const { site, notes } = conversion
  const { urlMap, attachments } = site
  const warn: Warn = (kind, message) => notes.push({ kind, message, place: item.place })
  const links = new ItemLinks(site, warn, item, !whyNotPublic(item))
  const holder = bodyFieldOf(template)
  const { blocks, restrictedBy } = await new Content({
    ...conversion,
    item,
    links,
    warn,
    attachments,
    attached: item.content.includes('[gallery')
      ? [...attachments.values()]
          .filter(({ parent }) => parent === item.id)
          .sort((a, b) => a.order - b.order)
      : [],
    types: new Set(holder?.items?.map(({ name }) => name)),
  }).read(item.content)
  warnOfLosses(item, warn)

  const restriction =
    restrictedBy && `It has ${restrictedBy}, which may show its content only to some`
  const reason = restriction ?? whyNotPublic(item)
  const publishAt =
    isWaiting(item) && !restriction && !whyNotPublic({ ...item, status: 'publish' })
      ? item.date
      : undefined
  if (reason) warn('unpublished', publishAt ? 'Its date is yet to come' : reason)
  const thumbnail = metaOf(item, '_thumbnail_id')
  const image = Number(thumbnail) > 0 ? await links.attachment(thumbnail) : undefined
  const termsOf = (
    taxonomy: string,
    slugs = item.terms.flatMap((term) => (term.taxonomy === taxonomy ? term.slug : [])),
  ): string[] =>
    slugs.flatMap((slug) => urlMap.terms.get(idOf({ taxonomy, slug }))?.key ?? []).map(pathOf)
  const fields = {
    [holder?.name ?? 'content']: blocks,
    excerpt: plainText(item.excerpt),
    description: plainText(
      metaOf(item, '_yoast_wpseo_metadesc') || metaOf(item, 'rank_math_description'),
    ),
    seoTitle: plainText(metaOf(item, '_yoast_wpseo_title'))
      .replace(/%%title%%/, () => item.title)
      .replace(/\s*%%\w+%%/g, ''),
    noindex: metaOf(item, '_yoast_wpseo_meta-robots-noindex') === '1' || undefined,
    featuredImage: image && IMAGE_ID.test(image.id) ? { id: image.id, alt: image.alt } : undefined,
    author: termsOf('author', [item.author])[0],
    categories: termsOf('category'),
    tags: termsOf('post_tag'),
  }
  return {
    publishAt,
    page: {
      path: pathOf(urlMap.keys.get(item.id) as string),
      template: template.name,
      title: item.title.slice(0, limits.titleLength).toWellFormed() || '(No title)',
      status: reason ? 'unpublished' : 'published',
      sort: item.type === 'post' ? undefined : item.order,
      created: item.date,
      modified: item.modified,
      published: reason ? undefined : item.date,
      fields: fitting(template, fields, warn),
    },
  }
}
