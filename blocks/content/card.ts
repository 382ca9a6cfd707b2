import { html } from 'flexedge'
import { cardDefinition } from '../definitions/card.ts'
import { picture } from '../parts/picture.ts'

/**
 * A card with an image and a title that can link to a page. The blocks under it are its body.
 *
 * @example
 * ```json
 * [
 *   { "type": "card", "fields": { "title": "Visit us", "link": "/contact/" } },
 *   { "type": "text", "depth": 1, "fields": { "html": "<p>Open on Saturdays.</p>" } }
 * ]
 * ```
 */
export const card = cardDefinition.with({
  render({ title, style, link, image }, ctx) {
    const tag = ctx.tag('article').addClass('fx-card', `fx-tone-${style.key}`)
    const label = title || link?.title
    const name = link?.hasUrl ? html`<a href="${link.url}">${label}</a>` : label
    const top = image && picture(image, '(min-width: 960px) 33vw, 100vw', 3 / 2)
    return html`${tag.open()}${top}<div>${name && html`<h3>${name}</h3>`}${ctx.children}</div>${tag.close()}`
  },
})
