import { defineRegion, defineTemplate, field, head, html } from 'flexedge'
import {
  accordion,
  audio,
  breadcrumb,
  button,
  card,
  code,
  contentRenderer,
  div,
  download,
  embed,
  gallery,
  grid,
  heading,
  image,
  include,
  list,
  map,
  markdown,
  menuLink,
  menuRenderer,
  pageList,
  quote,
  restrictedGallery,
  ruler,
  scrollspy,
  section,
  slideshow,
  table,
  text,
  video,
} from 'flexedge/uikit'
import type { BlockType } from '../../src/core/schema/block-type.ts'
import type { Template } from '../../src/core/schema/template.ts'

/** A site's one template, with each of the content plugins and some further items. */
export function pageWith(further: readonly BlockType[]): Template {
  const items = [
    accordion,
    audio,
    breadcrumb,
    button,
    card,
    code,
    div,
    download,
    embed,
    gallery,
    grid,
    heading,
    image,
    include,
    list,
    map,
    markdown,
    pageList,
    quote,
    restrictedGallery,
    ruler,
    scrollspy,
    section,
    slideshow,
    table,
    text,
    video,
  ]
  const content = field.blocks({ renderer: contentRenderer, blocks: [...items, ...further] })
  return defineTemplate({
    name: 'page',
    fields: { summary: field.textarea(), content },
    regions: {
      menu: defineRegion('menu', field.blocks({ renderer: menuRenderer, blocks: [menuLink] })),
      footer: defineRegion('footer', content),
    },
    render: ({ fields }, ctx) =>
      html`${head(ctx)}${ctx.assets}${ctx.regions.menu.render()}${fields.content.render()}${ctx.regions.footer.render()}`,
  })
}
