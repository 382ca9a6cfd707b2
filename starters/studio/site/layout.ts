import type { HeadOptions, Html, Printable, TemplateContext } from 'flexedge'
import { asset, defineRegion, field, head, html, languageSwitcher } from 'flexedge'
import {
  button,
  column,
  contentRenderer,
  grid,
  heading,
  menuLink,
  menuRenderer,
  text,
} from 'flexedge/blocks'

export const regions = {
  menu: defineRegion(
    'menu',
    field.blocks({ label: 'Menu', renderer: menuRenderer, blocks: [menuLink] }),
  ),
  footer: defineRegion(
    'footer',
    field.blocks({
      label: 'Footer',
      renderer: contentRenderer,
      blocks: [text, heading, button, grid, column],
    }),
  ),
  settings: defineRegion('settings', {
    name: field.text({ label: 'Name of the site', required: true }),
    logo: field.image({
      label: 'Logo',
      notes:
        'A square one stands beside the name, and is the icon in the browser’s tab. A wide one replaces the name, on a light ground.',
    }),
    accent: field.color({
      label: 'Accent colour',
      notes: 'Without one, the design’s own.',
      columnWidth: 50,
    }),
    // Each key has its rule in assets/styles/theme.css.
    font: field.options({
      label: 'Font',
      options: {
        fraunces: 'Warm serif (Fraunces)',
        bricolage: 'Bold sans (Bricolage Grotesque)',
        newsreader: 'Classic serif (Newsreader)',
        inter: 'Plain sans (Inter)',
      },
      default: 'fraunces',
      columnWidth: 50,
    }),
    contact: field.page({ label: 'Button in the header', columnWidth: 50 }),
    search: field.page({ label: 'Search page', templates: ['search'], columnWidth: 50 }),
    image: field.image({
      label: 'Image for sharing',
      notes: 'For pages that have none of their own. Best at 1200 × 630.',
    }),
  }),
}

type LayoutContext = TemplateContext<typeof regions>

interface LayoutOptions extends HeadOptions {
  /** Takes the place of the page's title. With `null`, `main` must have the `<h1>`. */
  opening?: Printable
}

function brand(ctx: LayoutContext): Html {
  const { name, logo } = ctx.regions.settings
  const isWide = logo !== null && logo.width > logo.height * 2
  const shown = logo?.size(isWide ? 480 : 160)
  const mark =
    shown &&
    html`<img src="${shown.url}" width="${shown.width}" height="${shown.height}" alt="${isWide && name}">`
  return html`<a class="brand" href="${ctx.homeUrl}">${mark}${!isWide && html`<span>${name || 'Home'}</span>`}</a>`
}

/** On a phone it is a popover, which needs no script. */
function navigation(ctx: LayoutContext): Html {
  const { contact, search } = ctx.regions.settings
  return html`<button class="fx-button menu-button" type="button" popovertarget="menu">Menu</button>
<nav id="menu" aria-label="Menu" popover>
<button class="fx-button menu-button" type="button" popovertarget="menu" popovertargetaction="hide">Close</button>
${[
  ctx.regions.menu.render({ class: 'menu' }),
  languageSwitcher(ctx, { class: 'menu' }),
  search?.hasUrl &&
    html`<a class="search-link" href="${search.url}"><svg viewBox="0 0 20 20" aria-hidden="true"><circle cx="8.5" cy="8.5" r="6"/><path d="m13 13 5 5"/></svg><span>${search.title}</span></a>`,
  contact?.hasUrl &&
    html`<a class="fx-button fx-button-primary" href="${contact.url}">${contact.title}</a>`,
]}
</nav>`
}

export const layout = (
  ctx: TemplateContext<typeof regions>,
  main: Printable,
  options: LayoutOptions = {},
): Html => {
  const { name, logo, accent, font, image } = ctx.regions.settings
  const { opening = html`<h1 class="title">${ctx.page.title}</h1>`, ...metadata } = options
  return html`<!DOCTYPE html>
<html lang="${ctx.language}" dir="${ctx.direction}" data-font="${font.key}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${head(ctx, { siteName: name, ...metadata, image: metadata.image ?? image })}
<link rel="icon" href="${logo && logo.width <= logo.height * 2 ? logo.size(96, 96).url : asset('icon.svg')}">
<link rel="stylesheet" href="${asset('site.css')}">${accent && html`<style>:root{--fx-accent:${accent}}</style>`}${ctx.assets}
</head>
<body>
<a class="skip-link" href="#main">Skip to content</a>
<header class="masthead">${brand(ctx)}${navigation(ctx)}</header>
<main id="main" class="fx-content">${opening}${main}</main>
<footer class="footer fx-tone-secondary">${ctx.regions.footer.render()}<p class="wordmark">${name}</p></footer>
</body>
</html>`
}
