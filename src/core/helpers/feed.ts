import type { Context } from '../content/context.ts'
import type { Page } from '../content/page.ts'
import type { PageList } from '../content/page-list.ts'
import type { Html, Printable } from '../html/html.ts'
import { escapeText, html, raw, wholeText } from '../html/html.ts'
import { URL_ATTRIBUTES } from '../markup/allowed-markup.ts'
import { ANCHOR_PREFIX } from '../markup/anchors.ts'
import { sanitize } from '../markup/sanitize.ts'
import { parseTimestampIn } from '../utils/zones.ts'
import { excerpt } from './excerpt.ts'

/** The parts of a feed's entry that the `entry` option can replace. */
export interface FeedEntry {
  /**
   * The entry's title. The default is the page's title.
   *
   * @example
   * feed(ctx, posts, { entry: (each) => ({ title: `New: ${each.title}` }) })
   */
  title: string
  /**
   * The entry's date. The default is when the page was first published. A day without a time starts
   * at midnight in the site's time zone.
   *
   * @example
   * feed(ctx, posts, { entry: ({ fields }) => ({ date: fields.date }) })
   */
  date: Date | string | null
  /**
   * The entry's summary, as plain text. The default is the page's first paragraph.
   *
   * @example
   * feed(ctx, posts, { entry: ({ fields }) => ({ summary: fields.lead }) })
   */
  summary: string
  /**
   * The entry's body. The default is all of the page's blocks. Scripts and forms are removed.
   *
   * @example
   * feed(ctx, posts, { entry: ({ fields }) => ({ content: html`<p>${fields.lead}</p>` }) })
   */
  content: Printable
}

/** The options of `feed`. */
export interface FeedOptions<Member extends Page> {
  /**
   * The feed's format: RSS 2.0, which is the default, or Atom.
   *
   * @example
   * feed(ctx, posts, { format: 'atom' })
   */
  format?: 'rss' | 'atom'
  /**
   * The feed's title. The default is the title of the page being served.
   *
   * @example
   * feed(ctx, posts, { title: 'News from Northlight' })
   */
  title?: string
  /**
   * The feed's description. It is empty by default.
   *
   * @example
   * feed(ctx, posts, { description: 'Notes from a furniture workshop' })
   */
  description?: string
  /**
   * Called for each page. Return the parts of its entry that you want to replace.
   *
   * @example
   * feed(ctx, posts, { entry: ({ fields }) => ({ date: fields.date, summary: fields.lead }) })
   */
  entry?(page: Member): Partial<FeedEntry>
}

type Entry = Omit<FeedEntry, 'date'> & {
  id: string
  url: string
  date: Date
  modified: Date
  content: string
}

/** XML has no way to write these. */
const ILLEGAL = /[^\t\n\r\x20-\ufffd\u{10000}-\u{10ffff}]/gu

/** A reader shows the markup far from the site, and without its scripts. */
async function portable(content: Printable, page: Page, url: string): Promise<string> {
  const absolute = (address: string): string => URL.parse(address, url)?.href ?? address
  // On the page's own URL its ids have no number.
  const own = (id: string): string =>
    id.replace(new RegExp(`^(#?)h${page.id}-`), `$1${ANCHOR_PREFIX}`)
  // Without its controls, a form would leave only its labels.
  const markup = (await wholeText(content)).replace(/<form[\s>].*?<\/form>/gs, '')
  return sanitize(markup, 'flow', (name, attributes) => {
    for (const key of URL_ATTRIBUTES)
      if (attributes[key]) attributes[key] = absolute(own(attributes[key]))
    if (attributes.id) attributes.id = own(attributes.id)
    if (attributes.srcset)
      attributes.srcset = attributes.srcset.replace(
        /(^|,\s+)(\S+)/g,
        (_, lead, address) => lead + absolute(address),
      )
    return name
  })
}

async function toEntry<Member extends Page>(
  ctx: Context,
  page: Member,
  { entry }: FeedOptions<Member>,
): Promise<Entry> {
  const url = ctx.absolute(page.url)
  const given = entry?.(page) ?? {}
  return {
    // It stays when the page moves, so that readers do not show it again.
    id: `tag:${new URL(url).hostname},${page.created.getUTCFullYear()}:page-${page.id}`,
    url,
    title: given.title ?? page.title,
    date:
      typeof given.date === 'string'
        ? new Date(parseTimestampIn(given.date, ctx.timeZone))
        : (given.date ?? page.published ?? page.created),
    modified: page.modified,
    summary: given.summary || excerpt(page).text,
    content: await portable(given.content ?? page.blocks.map((list) => list.render()), page, url),
  }
}

interface Channel {
  title: string
  description: string
  self: string
  home: string
  /** Absent where the site declares none. */
  language: string | undefined
  entries: Entry[]
  updated: Date
}

const rss = ({
  title,
  description,
  self,
  home,
  language,
  entries,
  updated,
}: Channel): Html => html`<rss version="2.0" xmlns:atom="http://www.w3.org/2005/Atom" xmlns:content="http://purl.org/rss/1.0/modules/content/"><channel>
<title>${title}</title><link>${home}</link><description>${description}</description>${language && html`<language>${language}</language>`}
<atom:link rel="self" type="application/rss+xml" href="${self}"/><lastBuildDate>${updated.toUTCString()}</lastBuildDate>
${entries.map(
  (
    entry,
  ) => html`<item><title>${entry.title}</title><link>${entry.url}</link><guid isPermaLink="false">${entry.id}</guid><pubDate>${entry.date.toUTCString()}</pubDate>
<description>${escapeText(entry.summary)}</description><content:encoded>${entry.content}</content:encoded></item>
`,
)}</channel></rss>`

const atom = ({
  title,
  description,
  self,
  home,
  language,
  entries,
  updated,
}: Channel): Html => html`<feed xmlns="http://www.w3.org/2005/Atom"${language && html` xml:lang="${language}"`}>
<id>${self}</id><title>${title}</title><subtitle>${description}</subtitle><author><name>${title}</name></author>
<link rel="self" href="${self}"/><link rel="alternate" href="${home}"/><updated>${updated.toISOString()}</updated>
${entries.map(
  (
    entry,
  ) => html`<entry><id>${entry.id}</id><title>${entry.title}</title><link rel="alternate" href="${entry.url}"/><published>${entry.date.toISOString()}</published><updated>${entry.modified.toISOString()}</updated>
<summary>${entry.summary}</summary><content type="html">${entry.content}</content></entry>
`,
)}</feed>`

/**
 * Renders a list of pages as an RSS or Atom feed, with their whole bodies and absolute URLs. Return
 * it from `render`. It loads the pages' blocks, skips pages without a URL, and sets the content
 * type.
 *
 * @example
 * defineTemplate({
 *   name: 'feed',
 *   load: (_page, ctx) => ctx.find(post, 'sort=-published, limit=20'),
 *   render: (_page, ctx, posts) => feed(ctx, posts),
 * })
 */
export async function feed<Member extends Page>(
  ctx: Context,
  pages: PageList<Member>,
  options: FeedOptions<Member> = {},
): Promise<Html> {
  const { format = 'rss', title = ctx.page.title, description = '' } = options
  const withUrls = await pages.filter((page) => page.hasUrl).load()
  const entries = await Promise.all(withUrls.map((page) => toEntry(ctx, page, options)))
  const updated = new Date(
    Math.max(...[ctx.page, ...entries].map(({ modified }) => modified.getTime())),
  )
  // A feed is a segment of the page that it is about, or else a child of it.
  const about = ctx.segments.length > 0 ? ctx.page : ctx.page.parent
  const channel = {
    title,
    description,
    entries,
    updated,
    self: ctx.canonical,
    language: ctx.page.scope.state?.site.languages.areDeclared ? ctx.language : undefined,
    home: ctx.absolute(about?.url ?? ctx.homeUrl),
  }
  ctx.setContentType(`application/${format}+xml; charset=utf-8`)
  const xml = String((format === 'atom' ? atom : rss)(channel)).replace(ILLEGAL, '')
  return raw(`<?xml version="1.0" encoding="UTF-8"?>\n${xml}\n`)
}
