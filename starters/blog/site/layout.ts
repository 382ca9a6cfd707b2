import type { HeadOptions, Html, Image, Printable, TemplateContext } from 'flexedge'
import { asset, defineRegion, field, head, html, languageSwitcher } from 'flexedge'
import { menuLink, menuRenderer } from 'flexedge/blocks'

const links = field.blocks({ label: 'Links', renderer: menuRenderer, blocks: [menuLink] })

export const regions = {
  menu: defineRegion('menu', links),
  footer: defineRegion('footer', { links, note: field.richTextLine('Small print') }),
  settings: defineRegion('settings', {
    name: field.text({ label: 'Name of the site', required: true, columnWidth: 40 }),
    tagline: field.text({ label: 'Tagline', columnWidth: 60 }),
    logo: field.image({
      label: 'Logo',
      notes: 'A square one stands beside the name, and a wide one replaces it.',
    }),
    accent: field.color({
      label: 'Accent colour',
      notes: 'Without one, the design’s own.',
      columnWidth: 40,
    }),
    font: field.options({
      label: 'Font',
      // Each key has a rule in assets/styles/theme.css.
      options: {
        newsreader: 'Newsreader',
        fraunces: 'Fraunces with Newsreader',
        instrument: 'Instrument Sans with Newsreader',
        inter: 'Inter',
      },
      default: 'newsreader',
      columnWidth: 60,
    }),
    image: field.image({
      label: 'Image for sharing',
      notes: 'For pages without a cover. 1200 by 630 pixels is best.',
    }),
    search: field.page({ label: 'Search page', templates: ['search'], columnWidth: 50 }),
    feed: field.page({ label: 'Feed', templates: ['feed'], columnWidth: 50 }),
  }),
}

export type SiteContext = TemplateContext<typeof regions>

interface LayoutOptions extends HeadOptions {
  /** Replaces the usual title and description at the top of the page. */
  header?: Printable
  /** Lists take the whole width, where text has a column. */
  isWide?: boolean
}

export const pageHeader = (title: string, summary?: string, above?: Printable): Html =>
  html`<header class="opening">${above}<h1>${title}</h1>${summary && html`<p class="standfirst">${summary}</p>`}</header>`

function brand(name: string, logo: Image | null): Printable {
  if (!logo) return name
  const { url, width, height } = logo.size(720)
  return width > height * 2
    ? html`<img class="wordmark" src="${url}" width="${width}" height="${height}" alt="${name}">`
    : html`<img src="${url}" width="${width}" height="${height}" alt="">${name}`
}

function masthead(ctx: SiteContext): Html {
  const { name, tagline, logo, search } = ctx.regions.settings
  const isFront = ctx.page.url === ctx.homeUrl && ctx.pageNumber === 1
  return html`<header class="masthead${isFront && ' masthead-front'}">
<a class="brand${name.length > 18 && ' brand-long'}" href="${ctx.homeUrl}">${brand(name, logo)}</a>
${isFront && tagline && html`<p class="tagline">${tagline}</p>`}
<nav class="bar label" aria-label="Main">
<button type="button" popovertarget="menu">Menu</button>
<div id="menu" popover>
<button type="button" popovertarget="menu" popovertargetaction="hide">Close</button>
${ctx.regions.menu.render({ class: 'menu' })}${languageSwitcher(ctx, { class: 'menu' })}
</div>
${search?.hasUrl && html`<a class="search-link" href="${search.url}"><svg viewBox="0 0 16 16" aria-hidden="true"><circle cx="7" cy="7" r="5"/><path d="m11 11 4 4"/></svg>${search.title}</a>`}
</nav>
</header>`
}

function footer({ regions: { settings, footer }, homeUrl }: SiteContext): Html {
  return html`<footer class="colophon">
<div><a class="brand" href="${homeUrl}">${settings.name}</a>${settings.tagline && html`<p class="tagline">${settings.tagline}</p>`}</div>
<nav aria-label="Footer">${footer.links.render()}</nav>
${String(footer.note) && html`<p class="small-print">${footer.note}</p>`}
</footer>`
}

export const layout = (
  ctx: TemplateContext<typeof regions>,
  main: Printable,
  options: LayoutOptions = {},
): Html => {
  const { name, logo, accent, font, image, feed } = ctx.regions.settings
  const { title = ctx.page.title, description, header = pageHeader(title, description) } = options
  const metadata: HeadOptions = {
    ...options,
    title: ctx.pageNumber > 1 ? `${title}, page ${ctx.pageNumber}` : title,
    siteName: name,
    image: options.image ?? image,
  }
  return html`<!DOCTYPE html>
<html lang="${ctx.language}" dir="${ctx.direction}" data-font="${font.key}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${head(ctx, metadata)}${feed?.hasUrl && html`<link rel="alternate" type="application/rss+xml" title="${name}" href="${feed.url}">`}
<link rel="icon" href="${logo && logo.width <= logo.height * 2 ? logo.size(96, 96).url : asset('icon.svg')}">
<link rel="stylesheet" href="${asset('site.css')}">
${accent && html`<style>:root{--fx-accent:${accent}}</style>`}${ctx.assets}
</head>
<body>
<a class="skip" href="#main">Skip to the content</a>
${masthead(ctx)}
<main id="main">${header}<div class="${options.isWide ? 'wide' : 'fx-content'}">${main}</div></main>
${footer(ctx)}
</body>
</html>`
}
