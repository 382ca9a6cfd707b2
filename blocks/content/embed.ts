import { html } from 'flexedge'
import { embedDefinition, embedScript } from '../definitions/embed.ts'
import { picture } from '../parts/picture.ts'

/**
 * A video from YouTube or Vimeo. Nothing is fetched from there until the visitor clicks. Without
 * scripts, it is a link to the video.
 *
 * @example
 * ```json
 * { "type": "embed", "fields": { "url": "https://vimeo.com/76979871", "title": "A tour" } }
 * ```
 */
export const embed = embedDefinition.with({
  assets: [embedScript],
  render({ url, title, poster }, ctx) {
    if (!url) return null
    const { button, notice } = ctx.settings
    const tag = ctx.tag('div').addClass('fx-embed')
    return html`${tag.open()}${poster && picture(poster, '100vw', 16 / 9)}<div><a class="fx-button fx-button-primary" href="${url.page}" data-player="${url.player}">${button}${title && `: ${title}`}</a><p>${notice.replace('{service}', url.service)}</p></div>${tag.close()}`
  },
})
