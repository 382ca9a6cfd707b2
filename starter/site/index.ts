import {
  createWorker,
  defineRegion,
  defineTemplate,
  field,
  type Html,
  html,
  type Printable,
  type TemplateContext,
} from 'flexedge'
import { githubSync } from 'flexedge/modules/sync'
import {
  button,
  card,
  contentRenderer,
  gallery,
  grid,
  heading,
  image,
  list,
  menuLink,
  menuRenderer,
  pageList,
  quote,
  sitemapEntry,
  sitemapRenderer,
  text,
} from 'flexedge/plugins'
import { callout } from './callout.ts'

const regions = {
  menu: defineRegion('menu', field.flex({ renderer: menuRenderer, items: [menuLink] })),
}

const layout = (ctx: TemplateContext<typeof regions>, main: Printable): Html => html`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${ctx.page.title}</title>
<link rel="canonical" href="${ctx.canonical}">
<link rel="icon" href="/admin/icon.svg">
<link rel="stylesheet" href="/assets/uikit.min.css">
<link rel="stylesheet" href="/assets/site.css">
<script src="/assets/uikit.min.js" defer></script>${ctx.assets}
</head>
<body>
<nav class="uk-container">${ctx.regions.menu.render({ class: 'uk-subnav uk-margin-top' })}</nav>
<main class="uk-container"><h1>${ctx.page.title}</h1>${main}</main>
</body>
</html>`

const items = [heading, text, image, gallery, button, quote, callout, grid, card, list, pageList]

const page = defineTemplate({
  name: 'page',
  fields: { content: field.flex({ renderer: contentRenderer, items }) },
  regions,
  render: ({ fields }, ctx) => layout(ctx, fields.content.render()),
})

const sitemap = defineTemplate({
  name: 'sitemap',
  fields: { entries: field.flex({ renderer: sitemapRenderer, items: [sitemapEntry] }) },
  regions,
  query: ['human'],
  render({ fields: { entries } }, ctx) {
    if (ctx.query.has('human')) return layout(ctx, entries.render({ human: true }))
    ctx.setContentType('application/xml; charset=utf-8')
    return entries.render()
  },
})

export default createWorker({ templates: [page, sitemap], modules: [githubSync] })
