/** Reads a WordPress export (WXR). */

import { visibleText } from '../../core/markup/text-index.ts'
import { ParseError } from '../../core/media/decode.ts'
import { excerptOf } from '../../core/protocol/import-notes.ts'
import { unescaped } from '../../core/url/path.ts'
import { own } from '../../core/utils/json.ts'
import { parseDate } from '../shared/dates.ts'
import { childNamed, childrenNamed, readXml, type XmlElement } from '../shared/text/xml.ts'

export interface Term {
  taxonomy: string
  id: string
  slug: string
  name: string
  /** Its slug. */
  parent: string
  description: string
}

export interface Item {
  id: string
  type: string
  status: string
  title: string
  slug: string
  link: string
  parent: string
  order: number
  author: string
  /** In UTC. */
  date?: string
  modified?: string
  hasPassword: boolean
  isSticky: boolean
  comments: number
  content: string
  excerpt: string
  /** Of an attachment's file. */
  url: string
  terms: Term[]
  meta: Map<string, string[]>
  /** Where it is in the export, for the report. */
  place: string
}

export interface WordPressExport {
  title: string
  description: string
  /** The site's own address comes first. */
  urls: string[]
  /** Authors are terms too, of the taxonomy `author`. */
  terms: Term[]
  items: Item[]
}

const textIn = (element: XmlElement | undefined, name: string): string =>
  childNamed(element, name)?.text.trim() ?? ''

/** WordPress stores names as HTML. */
export const plainText = (html: string): string => visibleText(html).replace(/\s+/g, ' ').trim()

export const metaOf = ({ meta }: Item, key: string): string => meta.get(key)?.[0] ?? ''

/** By element: its taxonomy, and what its parts are called. */
const TERMS: Record<
  string,
  [taxonomy: string, id: string, slug: string, name: string, parent?: string, description?: string]
> = {
  'wp:category': [
    'category',
    'term_id',
    'category_nicename',
    'cat_name',
    'category_parent',
    'category_description',
  ],
  'wp:tag': ['post_tag', 'term_id', 'tag_slug', 'tag_name', undefined, 'tag_description'],
  'wp:term': ['', 'term_id', 'term_slug', 'term_name', 'term_parent', 'term_description'],
  'wp:author': ['author', 'author_id', 'author_login', 'author_display_name'],
}

function toTerm(element: XmlElement): Term | undefined {
  const [taxonomy, ...parts] = own(TERMS, element.name) ?? []
  const [id = '', slug = '', name = '', parent = '', description = ''] = parts.map((part) =>
    textIn(element, `wp:${part}`),
  )
  return taxonomy === undefined
    ? undefined
    : {
        taxonomy: taxonomy || textIn(element, 'wp:term_taxonomy'),
        id,
        slug: unescaped(slug),
        name: plainText(name) || slug,
        parent: unescaped(parent),
        description,
      }
}

function toItem(element: XmlElement, line: string): Item {
  const wp = (name: string): string => textIn(element, `wp:${name}`)
  // A draft has only its local time.
  const timestamp = (name: string): string | undefined =>
    (parseDate(wp(`${name}_gmt`)) ?? parseDate(wp(name)))?.concat('Z')
  const meta = Map.groupBy(childrenNamed(element, 'wp:postmeta'), (each) =>
    textIn(each, 'wp:meta_key'),
  )
  const title = plainText(textIn(element, 'title'))
  return {
    id: wp('post_id'),
    type: wp('post_type'),
    status: wp('status'),
    title,
    slug: unescaped(wp('post_name')),
    link: textIn(element, 'link'),
    parent: wp('post_parent'),
    order: Math.round(Number(wp('menu_order'))) || 0,
    author: textIn(element, 'dc:creator').replace(/[<>]/g, ''),
    date: timestamp('post_date'),
    modified: timestamp('post_modified'),
    hasPassword: Boolean(childNamed(element, 'wp:post_password')?.text),
    isSticky: wp('is_sticky') === '1',
    comments: childrenNamed(element, 'wp:comment').length,
    content: textIn(element, 'content:encoded'),
    excerpt: textIn(element, 'excerpt:encoded'),
    url: wp('attachment_url'),
    terms: childrenNamed(element, 'category').flatMap(
      ({ attributes: { domain, nicename }, text }) =>
        domain && nicename
          ? {
              taxonomy: domain === 'tag' ? 'post_tag' : domain,
              id: '',
              slug: unescaped(nicename),
              name: plainText(text),
              parent: '',
              description: '',
            }
          : [],
    ),
    meta: new Map(
      Array.from(meta, ([key, entries]) => [
        key,
        entries.map((each) => textIn(each, 'wp:meta_value')),
      ]),
    ),
    place: `${line} (${wp('post_type')} ${wp('post_id')}${title && `, ${excerptOf(title, 40)}`})`,
  }
}

export function readExport(xml: string, file: string): WordPressExport {
  const items: Item[] = []
  let [line, counted] = [1, 0]
  const root = readXml(xml, (element) => {
    if (element.name !== 'item') return false
    line += xml.slice(counted, element.start).split('\n').length - 1
    counted = element.start
    return items.push(toItem(element, `${file}:${line}`)) > 0
  })
  const channel = childNamed(root, 'channel')
  if (!childNamed(channel, 'wp:wxr_version')) throw new ParseError('is not an export of WordPress')
  return {
    title: plainText(textIn(channel, 'title')),
    description: plainText(textIn(channel, 'description')),
    urls: ['wp:base_blog_url', 'link', 'wp:base_site_url']
      .map((name) => textIn(channel, name))
      .filter((url) => URL.canParse(url)),
    terms: channel?.children.flatMap((child) => toTerm(child) ?? []) ?? [],
    items,
  }
}
