/** What every page has: the head, the header, the drawer, the search dialog and the footer. */
import type { HeadOptions, Html, Printable, TemplateContext } from 'flexedge'
import { asset, defineRegion, field, head, html, languageSwitcher } from 'flexedge'
import { menuLink, menuRenderer } from 'flexedge/blocks'
import { searchButton, searchDialog } from './parts/search-form.ts'

export const shellRegions = {
  menu: defineRegion(
    'menu',
    field.blocks({ label: 'Menu', renderer: menuRenderer, blocks: [menuLink] }),
  ),
  footer: defineRegion(
    'footer',
    {
      note: field.richTextLine('Note'),
      links: field.blocks({ label: 'Links', renderer: menuRenderer, blocks: [menuLink] }),
    },
    { title: 'Footer' },
  ),
  settings: defineRegion(
    'settings',
    {
      name: field.text({ label: 'Name of the site', columnWidth: 60 }),
      badge: field.text({ label: 'Badge', notes: 'Such as a version.', columnWidth: 40 }),
      logo: field.image({
        label: 'Logo',
        notes: 'A square one is the favicon too. A wide one takes the place of the name.',
      }),
      accent: field.color({
        label: 'Accent colour',
        notes: 'Without one, the design’s own.',
        columnWidth: 50,
      }),
      font: field.options({
        label: 'Font',
        options: {
          inter: 'Inter',
          instrument: 'Instrument Sans',
          bricolage: 'Bricolage Grotesque with Inter',
          newsreader: 'Newsreader with Inter',
        },
        default: 'inter',
        columnWidth: 50,
      }),
      image: field.image({ label: 'Image for sharing', notes: 'A JPEG or PNG of 1200 × 630.' }),
      search: field.page({
        label: 'Search page',
        notes: 'Without one, the header has no search.',
        templates: ['search'],
      }),
    },
    { title: 'Settings' },
  ),
}

type ShellContext = TemplateContext<typeof shellRegions>

export interface ShellOptions extends HeadOptions {
  /** Beside the page on a wide screen, and in the drawer on a narrow one. */
  sidebar?: Printable
}

function brand(ctx: ShellContext): Html {
  const { name, logo, badge } = ctx.regions.settings
  const mark = logo?.size(320)
  const isWide = mark && mark.width > mark.height * 2
  return html`<a class="brand" href="${ctx.homeUrl}">${mark && html`<img src="${mark.url}" width="${mark.width}" height="${mark.height}" alt="">`}<span${isWide && html` class="unseen"`}>${name || 'Home'}</span></a>${badge && html`<span class="badge">${badge}</span>`}`
}

export function shell(
  ctx: ShellContext,
  main: Printable,
  { sidebar, ...options }: ShellOptions = {},
): Html {
  const { menu, footer, settings } = ctx.regions
  const { name, logo, accent, font, image, search } = settings
  const links = (label: string): Html =>
    html`<nav class="menu" aria-label="${label}">${menu.render()}${languageSwitcher(ctx)}</nav>`
  return html`<!DOCTYPE html>
<html lang="${ctx.language}" dir="${ctx.direction}" data-font="${font.key}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${head(ctx, { siteName: name, image, ...options })}
<link rel="icon" href="${logo && logo.width <= logo.height * 2 ? logo.size(96, 96).url : asset('icon.svg')}">
<link rel="stylesheet" href="${asset('site.css')}">${accent && html`<style>:root{--fx-accent:${accent}}</style>`}
<script type="module" src="${asset('main.ts')}"></script>${ctx.assets}
</head>
<body>
<header class="top">
<a class="skip" href="#main">Skip to the content</a>
${brand(ctx)}${links('Main')}${search?.hasUrl && searchButton(search.url)}
<button type="button" class="drawer-opener" popovertarget="drawer" aria-label="Menu"><svg viewBox="0 0 20 20" aria-hidden="true"><path d="M3 6.5h14M3 13.5h14"/></svg></button>
</header>
<div class="frame${sidebar ? ' with-sidebar' : ''}">
<div class="drawer" id="drawer" popover>${sidebar}${links('Site')}</div>
<main id="main">${main}</main>
</div>
<footer class="bottom">
<div><strong>${name}</strong><p>${footer.note}</p></div>
${footer.links.length > 0 && html`<nav aria-label="Footer">${footer.links.render()}</nav>`}
</footer>${search?.hasUrl && searchDialog(search.url)}
</body>
</html>`
}
