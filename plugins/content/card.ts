import { defineItem, field, html } from 'flexedge'
import { picture } from './picture.ts'
import { contentRenderer } from './renderer.ts'

/** Its children are its body. */
export const card = defineItem({
  name: 'card',
  title: 'Card',
  icon: 'credit-card',
  palette: { group: 'Layout', synonyms: ['tile', 'teaser'] },
  container: true,
  renderer: contentRenderer,
  head: '{label} [• {title|link}]',
  fields: {
    title: field.text({ label: 'Title', columnWidth: 60 }),
    style: field.options({
      label: 'Style',
      options: {
        default: 'uk-card-default|Plain',
        primary: 'uk-card-primary|Coloured',
        secondary: 'uk-card-secondary|Dark',
      },
      default: 'default',
      columnWidth: 40,
    }),
    link: field.page({ label: 'The title links to' }),
    image: field.image('Image'),
  },
  render({ title, style, link, image }, ctx) {
    const tag = ctx.tag('div').addClass('uk-card', style.value)
    const label = title || link?.title
    const name = link?.served ? html`<a href="${link.url}">${label}</a>` : label
    const top =
      image &&
      html`<div class="uk-card-media-top">${picture(image, '(min-width: 960px) 33vw, 100vw', 3 / 2)}</div>`
    ctx.setCloseTag(html`</div>${tag.close()}`)
    return html`${tag.open()}${top}<div class="uk-card-body">${name && html`<h3 class="uk-card-title">${name}</h3>`}`
  },
  textindex: (item, index) => index.add(item.title),
})
