import type { HeadOptions } from 'flexedge'
import {
  defineRegion,
  field,
  type Html,
  head,
  html,
  languageSwitcher,
  type Printable,
  type TemplateContext,
} from 'flexedge'
import { menuLink, menuRenderer } from 'flexedge/uikit'
import { content } from './fields.ts'
import { messages } from './messages.ts'

export const regions = {
  menu: defineRegion(
    'menu',
    field.blocks({ label: 'Menu', renderer: menuRenderer, blocks: [menuLink] }),
  ),
  footer: defineRegion('footer', content),
  settings: defineRegion('settings', {
    name: field.text({ label: 'Name of the site', default: 'Northlight' }),
    image: field.image({
      label: 'Image for sharing',
      notes: 'For pages that have none of their own.',
    }),
  }),
}

type LayoutContext = TemplateContext<typeof regions>

function navigation(ctx: LayoutContext): Html {
  const { menu, settings } = ctx.regions
  const wide = menu.render({
    class: 'uk-navbar-nav uk-visible@m',
    submenu: [
      '<div class="uk-navbar-dropdown"><ul class="uk-nav uk-navbar-dropdown-nav">',
      '</ul></div>',
    ],
  })
  const narrow = menu.render({
    class: 'uk-nav uk-nav-default',
    submenu: ['<ul class="uk-nav-sub">', '</ul>'],
  })
  return html`<nav class="uk-container uk-navbar" aria-label="${ctx.translate(messages.mainMenu)}" data-uk-navbar>
<a class="uk-navbar-item uk-logo" href="${ctx.homeUrl}">${settings.name}</a>
<div class="uk-navbar-${ctx.direction === 'rtl' ? 'left' : 'right'}">${wide}
<details class="phone-menu uk-hidden@m"><summary>${ctx.translate(messages.menu)}</summary>${narrow}</details>
</div>
</nav>`
}

export function layout(
  ctx: LayoutContext,
  summary: string,
  main: Printable,
  { script, ...metadata }: HeadOptions & { script?: string } = {},
): Html {
  const { name, image } = ctx.regions.settings
  const { page } = ctx
  const isHome = page.url === ctx.homeUrl
  return html`<!DOCTYPE html>
<html lang="${ctx.language}" dir="${ctx.direction}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${head(ctx, { siteName: name, description: summary, ...metadata, image: metadata.image ?? image })}
<link rel="alternate" type="application/rss+xml" title="${name}" href="${ctx.homeUrl}blog/feed.xml">
<link rel="icon" href="/assets/icon.svg">
<link rel="stylesheet" href="/assets/uikit${ctx.direction === 'rtl' && '-rtl'}.min.css">
<link rel="stylesheet" href="/assets/site.css">
<script src="/assets/uikit.min.js" defer></script>${script && html`<script type="module" src="${script}"></script>`}${ctx.assets}
</head>
<body>
<header class="masthead">${languageSwitcher(ctx, { class: 'uk-container languages' })}${navigation(ctx)}</header>
<main>
<div class="${isHome ? 'opening opening-home' : 'opening'}"><div class="uk-container">
<h1>${metadata.title ?? page.title}</h1>${summary && html`<p class="uk-text-lead">${summary}</p>`}
</div></div>
<div class="uk-container content">${main}</div>
</main>
<footer class="colophon"><div class="uk-container">${ctx.regions.footer.render()}</div></footer>
</body>
</html>
`
}
