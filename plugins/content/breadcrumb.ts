import { defineItem, field, html } from 'flexedge'
import { contentRenderer } from './renderer.ts'

export const breadcrumb = defineItem({
  name: 'breadcrumb',
  title: 'Breadcrumb',
  icon: 'chevron-double-right',
  palette: { group: 'Links and pages', synonyms: ['path', 'trail'] },
  renderer: contentRenderer,
  settings: {
    home: field.text({ default: 'Home', translations: { de: 'Startseite' } }),
    label: field.text({ default: 'Breadcrumb', translations: { de: 'Sie sind hier' } }),
  },
  render(_item, ctx) {
    const { page, settings } = ctx
    if (page.parents.length === 0) return null
    const tag = ctx.tag('nav').setAttribute('aria-label', settings.label)
    const links = page.parents.each(({ url, title, served }) => {
      const label = url === ctx.homeUrl ? settings.home : title
      return served
        ? html`<li><a href="${url}">${label}</a></li>`
        : html`<li><span>${label}</span></li>`
    })
    return html`${tag.open()}<ul class="uk-breadcrumb">${links}<li><span aria-current="page">${page.title}</span></li></ul>${tag.close()}`
  },
})
