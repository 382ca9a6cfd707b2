import { field, html } from 'flexedge'
import { cardDefinition, cardStyle } from '../../blocks/definitions/card.ts'
import { picture } from '../../blocks/parts/picture.ts'
import { withPayloads } from './payloads.ts'

/**
 * A card whose body is the blocks under it, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [card, text] })
 */
export const card = cardDefinition.with({
  fields: {
    style: field.options(
      withPayloads(cardStyle, {
        default: { value: 'uk-card-default' },
        primary: { value: 'uk-card-primary' },
        secondary: { value: 'uk-card-secondary' },
      }),
    ),
  },
  render({ title, style, link, image }, ctx) {
    const tag = ctx.tag('div').addClass('uk-card', style.value)
    const label = title || link?.title
    const name = link?.hasUrl ? html`<a href="${link.url}">${label}</a>` : label
    const top =
      image &&
      html`<div class="uk-card-media-top">${picture(image, '(min-width: 960px) 33vw, 100vw', 3 / 2)}</div>`
    ctx.setCloseTag(html`</div>${tag.close()}`)
    return html`${tag.open()}${top}<div class="uk-card-body">${name && html`<h3 class="uk-card-title">${name}</h3>`}`
  },
})
