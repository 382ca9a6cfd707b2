import { defineItem, field, html } from 'flexedge'
import { contentRenderer } from './renderer.ts'

export const section = defineItem({
  name: 'section',
  title: 'Section',
  icon: 'thumbnails',
  palette: { group: 'Layout', synonyms: ['band', 'background'] },
  container: true,
  renderer: contentRenderer,
  head: '{label} [• {style.title}]',
  fields: {
    style: field.options({
      label: 'Background',
      options: { default: 'None', muted: 'Muted', primary: 'Coloured', secondary: 'Dark' },
      default: 'muted',
      columnWidth: 50,
    }),
    size: field.options({
      label: 'Space above and below',
      options: {
        small: 'uk-section-small|Small',
        medium: '|Medium',
        large: 'uk-section-large|Large',
      },
      default: 'small',
      columnWidth: 50,
    }),
  },
  render({ style, size }, ctx) {
    const tag = ctx.tag('section').addClass('uk-section', `uk-section-${style.key}`, size.value)
    ctx.setCloseTag(html`</div>${tag.close()}`)
    return html`${tag.open()}<div class="uk-container">`
  },
})
