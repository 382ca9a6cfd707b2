import { defineItem, field, html } from 'flexedge'
import { contentRenderer } from './renderer.ts'

export const button = defineItem({
  name: 'button',
  title: 'Button',
  icon: 'link',
  palette: { group: 'Links and pages', synonyms: ['link', 'action'] },
  renderer: contentRenderer,
  head: '{label} [• {text|page}]',
  fields: {
    text: field.text({ label: 'Text', notes: "Without one, the page's title.", columnWidth: 60 }),
    style: field.options({
      label: 'Style',
      options: { primary: 'uk-button-primary|Coloured', default: 'uk-button-default|Outlined' },
      default: 'primary',
      columnWidth: 40,
    }),
    page: field.page({ label: 'Page', columnWidth: 50 }),
    url: field.url({ label: 'Or an address', columnWidth: 50 }),
  },
  render({ text, style, page, url }, ctx) {
    const href = page?.served ? page.url : url
    if (!href) return null
    const tag = ctx.tag('a').addClass('uk-button', style.value).setAttribute('href', href)
    return html`${tag.open()}${text || page?.title || url}${tag.close()} `
  },
  textindex: (item, index) => index.add(item.text),
})
