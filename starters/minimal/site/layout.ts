import type { Html, Printable, TemplateContext } from 'flexedge'
import { asset, defineRegion, field, head, html, languageSwitcher } from 'flexedge'
import { menuLink, menuRenderer } from 'flexedge/blocks'

export const regions = {
  menu: defineRegion('menu', field.blocks({ renderer: menuRenderer, blocks: [menuLink] })),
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
<link rel="stylesheet" href="${asset('site.css')}">${ctx.assets}
</head>
<body>
<header><nav aria-label="Menu">${ctx.regions.menu.render({ class: 'menu' })}</nav>${languageSwitcher(ctx, { class: 'menu' })}</header>
<main class="fx-content"><h1>${ctx.page.title}</h1>${main}</main>
</body>
</html>`
