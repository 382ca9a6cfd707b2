import { html } from 'flexedge'
import { embedDefinition, embedScript } from '../../blocks/definitions/embed.ts'
import { picture } from '../../blocks/parts/picture.ts'

/**
 * A video from YouTube or Vimeo that loads after a click, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [embed] })
 */
export const embed = embedDefinition.with({
  assets: [
    html`<style>.fx-embed{position:relative;display:grid;place-content:center;aspect-ratio:16/9;background:#8882;text-align:center}.fx-embed>:is(img,iframe){position:absolute;width:100%;height:100%;border:0;object-fit:cover}.fx-embed>div{position:relative;margin:1em;padding:1em;background:#fff;color:#222}.fx-embed p{margin:.6em 0 0}</style>`,
    embedScript,
  ],
  render({ url, title, poster }, ctx) {
    if (!url) return null
    const { button, notice } = ctx.settings
    const tag = ctx.tag('div').addClass('fx-embed uk-margin')
    return html`${tag.open()}${poster && picture(poster, '100vw', 16 / 9)}<div><a class="uk-button uk-button-primary" href="${url.page}" data-player="${url.player}">${button}${title && `: ${title}`}</a><p class="uk-text-small">${notice.replace('{service}', url.service)}</p></div>${tag.close()}`
  },
})
