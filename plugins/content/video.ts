import { html } from 'flexedge'
import { videoDefinition } from '../../blocks/definitions/video.ts'
import { videoPlayer } from '../../blocks/parts/players.ts'
import { figcaption } from './caption.ts'

export const video = videoDefinition.with({
  render(block, ctx) {
    if (!block.file) return null
    const tag = ctx.tag('figure')
    return html`${tag.open()}${videoPlayer(block.file, block, 'uk-width-1-1')}${figcaption(block.caption)}${tag.close()}`
  },
})
