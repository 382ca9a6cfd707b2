import {
  defineRegion,
  field,
  type Html,
  html,
  type Printable,
  type TemplateContext,
} from 'flexedge'
import { menuLink, menuRenderer } from 'flexedge/plugins'
import { content } from './fields.ts'

const SITE_NAME = 'Northlight'

export const regions = {
  menu: defineRegion(
    'menu',
    field.flex({ label: 'Menu', renderer: menuRenderer, items: [menuLink] }),
  ),
  footer: defineRegion('footer', content),
}

type LayoutContext = TemplateContext<typeof regions>

function navigation({ regions: { menu } }: LayoutContext): Html {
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
  return html`<nav class="uk-container uk-navbar" aria-label="Main" data-uk-navbar>
<a class="uk-navbar-item uk-logo" href="/">${SITE_NAME}</a>
<div class="uk-navbar-right">${wide}
<details class="phone-menu uk-hidden@m"><summary>Menu</summary>${narrow}</details>
</div>
</nav>`
}

function metadata(ctx: LayoutContext, summary: string): Html {
  const description = html`<meta name="description" content="${summary}">
<meta property="og:description" content="${summary}">`
  return html`<link rel="canonical" href="${ctx.canonical}">
<meta property="og:type" content="website">
<meta property="og:site_name" content="${SITE_NAME}">
<meta property="og:title" content="${ctx.page.title}">
<meta property="og:url" content="${ctx.canonical}">${summary && description}`
}

export function layout(ctx: LayoutContext, summary: string, main: Printable): Html {
  const { page } = ctx
  const isHome = page.path === '/'
  return html`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${page.title} · ${SITE_NAME}</title>
${metadata(ctx, summary)}
<link rel="icon" href="/assets/icon.svg">
<link rel="stylesheet" href="/assets/uikit.min.css">
<link rel="stylesheet" href="/assets/site.css">
<script src="/assets/uikit.min.js" defer></script>${ctx.assets}
</head>
<body>
<header class="masthead">${navigation(ctx)}</header>
<main>
<div class="${isHome ? 'opening opening-home' : 'opening'}"><div class="uk-container">
<h1>${page.title}</h1>${summary && html`<p class="uk-text-lead">${summary}</p>`}
</div></div>
<div class="uk-container content">${main}</div>
</main>
<footer class="colophon"><div class="uk-container">${ctx.regions.footer.render()}</div></footer>
</body>
</html>
`
}
