import { html } from 'flexedge'
import { videoDefinition } from '../../blocks/definitions/video.ts'
import { videoPlayer } from '../../blocks/parts/players.ts'
import { figcaption } from './caption.ts'

export const video = videoDefinition.with({
  render(item, ctx) {
    if (!item.file) return null
    const tag = ctx.tag('figure')
    return html`${tag.open()}${videoPlayer(item.file, item, 'uk-width-1-1')}${figcaption(item.caption)}${tag.close()}`
  },
})
