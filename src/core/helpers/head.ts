import type { Context } from '../content/context.ts'
import type { RenderState } from '../content/render-state.ts'
import { toAlternates } from '../content/translations.ts'
import { image } from '../fields/media.ts'
import { checkbox, text, textarea } from '../fields/scalars.ts'
import type { Html, Printable } from '../html/html.ts'
import { html, raw } from '../html/html.ts'
import { Image } from '../media/image.ts'
import type { Values } from '../schema/field.ts'

/**
 * Four fields that let editors control what `head` prints: `seoTitle`, `description`, `socialImage`
 * and `noindex`. Spread them into a template's `fields`. All four are `public`. A page whose
 * `noindex` is ticked is also left out of sitemaps.
 *
 * @example
 * defineTemplate({ name: 'page', fields: { body: field.richText(), ...headFields } })
 */
export const headFields = /* @__PURE__ */ (() => ({
  seoTitle: text({
    label: 'Title for search engines',
    notes: "Without one, the page's title.",
    public: true,
  }),
  description: textarea({
    label: 'Description',
    notes: 'Shown by search engines, and where the page is shared.',
    public: true,
  }),
  socialImage: image({ label: 'Image for sharing', public: true }),
  noindex: checkbox({ label: 'Keep out of search engines', public: true }),
}))()

/**
 * The options of `head`. What an editor enters in a page's `headFields` takes precedence over
 * `title`, `description` and `image`.
 *
 * @example
 * const defaults: HeadOptions = { siteName: 'Northlight', type: 'article' }
 */
export interface HeadOptions {
  /**
   * The text for `<title>` and `og:title`. The default is the page's title.
   *
   * @example
   * head(ctx, { title: `${page.title}, page ${ctx.pageNumber}` })
   */
  title?: string
  /**
   * The description for search engines and link previews.
   *
   * @example
   * head(ctx, { description: excerpt(page).text })
   */
  description?: string
  /**
   * The image for link previews. It is cropped to 1200 by 630 pixels if the site can resize images.
   *
   * @example
   * head(ctx, { image: page.fields.cover })
   */
  image?: Image | null
  /**
   * Asks search engines not to index the page. Unlike the `noindex` checkbox in `headFields`, this
   * option does not remove the page from sitemaps.
   *
   * @example
   * head(ctx, { noindex: ctx.query.has('q') })
   */
  noindex?: boolean
  /**
   * The site's name, which follows the title as in "About · Northlight", and is `og:site_name`.
   *
   * @example
   * head(ctx, { siteName: 'Northlight' })
   */
  siteName?: string
  /**
   * The OpenGraph type. The default is `website`.
   *
   * @example
   * head(ctx, { type: 'article' })
   */
  type?: string
  /**
   * Structured data, as one object or a list. `@context` is schema.org unless an object sets
   * another.
   *
   * @example
   * head(ctx, { jsonLd: { '@type': 'BlogPosting', headline: page.title } })
   */
  jsonLd?: object | readonly object[] | null | false
  /**
   * Whether editors see a button on the page that opens it in the editor. It is on by default. With
   * `false`, the inline script for the button is left out too.
   *
   * @example
   * head(ctx, { editButton: false })
   */
  editButton?: boolean
}

const meta = (
  key: 'name' | 'property',
  name: string,
  content: string | number | undefined,
): Printable => (content ? html`\n<meta ${raw(key)}="${name}" content="${content}">` : null)

/** Only versions that a search engine may index, and only for the page itself: its segments and page numbers may not exist in each. */
function alternates(ctx: Context, noindex: boolean): Html[] {
  const { page } = ctx
  if (noindex || ctx.segments.length > 0 || ctx.pageNumber > 1) return []
  const versions = [page, ...page.translations].filter(
    ({ hasUrl, restricted, fields }) => hasUrl && !restricted && fields.noindex !== true,
  )
  const { languages } = (page.scope.state as RenderState).site
  return toAlternates(
    languages,
    versions.map(({ record }) => record),
    page.id,
  ).map(
    ({ hreflang, url }) =>
      html`\n<link rel="alternate" hreflang="${hreflang}" href="${ctx.absolute(url)}">`,
  )
}

function structuredData(data: object): Html {
  // Within a script, only `<` can end it or open a comment.
  const json = JSON.stringify({ '@context': 'https://schema.org', ...data }).replaceAll(
    '<',
    '\\u003c',
  )
  return html`\n<script type="application/ld+json">${raw(json)}</script>`
}

/** The same for everyone. Only a browser that has been in the editor loads anything. */
const editButton = ({ page }: Context): Printable =>
  !page.scope.state?.request.preview &&
  html`\n<script data-edit="${page.id}">try{localStorage["flexedge editor"]&&import("/admin/edit-button.js")}catch{}</script>`

/**
 * Returns the tags for the `<head>` of the page being served: its title, description, canonical
 * link, `hreflang` links, OpenGraph tags and JSON-LD.
 *
 * @example
 * html`<head>${head(ctx, { siteName: 'Northlight' })}</head>`
 */
export function head(ctx: Context, options: HeadOptions = {}): Html {
  const { page, pageNumber } = ctx
  // A later page of search results is a 404 without its query.
  const canonical =
    options.noindex && pageNumber > 1 ? ctx.absolute(ctx.pageUrl(pageNumber)) : ctx.canonical
  const { siteName, type = 'website', jsonLd } = options
  const own: Partial<Values<typeof headFields>> = page.fields
  const textOf = (value: unknown): string =>
    typeof value === 'string' ? value.replace(/\s+/g, ' ').trim() : ''
  const title = textOf(own.seoTitle) || options.title || page.title
  const description = textOf(own.description) || textOf(options.description)
  const picture = own.socialImage instanceof Image ? own.socialImage : options.image
  const size = picture?.size(1200, 630)
  // Without the Images binding, its URL is that of the whole original.
  const shown = size?.url === picture?.url ? picture : size

  return html`<title>${title}${siteName && siteName !== title && ` · ${siteName}`}</title>
<link rel="canonical" href="${canonical}">${[
    alternates(ctx, options.noindex === true),
    meta('name', 'description', description),
    meta('name', 'robots', own.noindex === true || options.noindex ? 'noindex' : ''),
    meta('property', 'og:type', type),
    meta('property', 'og:site_name', siteName),
    meta('property', 'og:title', title),
    meta('property', 'og:description', description),
    meta('property', 'og:url', canonical),
    shown && [
      meta('property', 'og:image', ctx.absolute(shown.url)),
      meta('property', 'og:image:width', shown.width),
      meta('property', 'og:image:height', shown.height),
      meta('property', 'og:image:alt', picture?.alt),
      meta('name', 'twitter:card', 'summary_large_image'),
    ],
    options.editButton !== false && editButton(ctx),
    [jsonLd || []].flat().map(structuredData),
  ]}`
}
