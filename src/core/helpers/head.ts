import type { Context } from '../content/context.ts'
import type { RenderState } from '../content/render-state.ts'
import { toAlternates } from '../content/translations.ts'
import { image } from '../fields/media.ts'
import { checkbox, text, textarea } from '../fields/scalars.ts'
import type { Html, Printable } from '../html/html.ts'
import { html, raw } from '../html/html.ts'
import { Image } from '../media/image.ts'
import type { Values } from '../schema/field.ts'

/** For a template's `fields`. `head` reads them, and a page with `noindex` leaves the sitemap. */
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

/** Each is the default for a page that has nothing in its `headFields`. */
export interface HeadOptions {
  title?: string
  description?: string
  image?: Image | null
  noindex?: boolean
  /** Follows the title. */
  siteName?: string
  /** For OpenGraph. By default `website`. */
  type?: string
  /** Structured data. `@context` is schema.org unless it names another. */
  jsonLd?: object | readonly object[] | null | false
  /** With `false`, editors get no button that leads to the page's editor, and the page no script for it. */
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
    ({ served, restricted, fields }) => served && !restricted && fields.noindex !== true,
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
 * The title, description, canonical link, translations, OpenGraph tags and structured data of the page being served.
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
