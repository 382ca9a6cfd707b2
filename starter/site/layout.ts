import type { Html, Printable, TemplateContext } from 'flexedge'
import { defineRegion, field, head, html, languageSwitcher } from 'flexedge'
import { menuLink, menuRenderer } from 'flexedge/plugins'

export const regions = {
  menu: defineRegion('menu', field.flex({ renderer: menuRenderer, items: [menuLink] })),
  settings: defineRegion('settings', { name: field.text('Name of the site') }),
}

export const layout = (
  ctx: TemplateContext<typeof regions>,
  main: Printable,
): Html => html`<!DOCTYPE html>
<html lang="${ctx.language}" dir="${ctx.direction}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${head(ctx, { siteName: ctx.regions.settings.name })}
<link rel="icon" href="/admin/icon.svg">
<link rel="stylesheet" href="/assets/uikit${ctx.direction === 'rtl' && '-rtl'}.min.css">
<link rel="stylesheet" href="/assets/site.css">
<script src="/assets/uikit.min.js" defer></script>${ctx.assets}
</head>
<body>
<nav class="uk-container">${ctx.regions.menu.render({ class: 'uk-subnav uk-margin-top' })}</nav>
<div class="uk-container">${languageSwitcher(ctx, { class: 'uk-subnav' })}</div>
<main class="uk-container"><h1>${ctx.page.title}</h1>${main}</main>
</body>
</html>`
