import { html } from 'flexedge'
import { videoDefinition } from '../../blocks/definitions/video.ts'
import { videoPlayer } from '../../blocks/parts/players.ts'
import { figcaption } from './caption.ts'

/**
 * A player for an uploaded video, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [video] })
 */
export const video = videoDefinition.with({
  render(block, ctx) {
    if (!block.file) return null
    const tag = ctx.tag('figure')
    return html`${tag.open()}${videoPlayer(block.file, block, 'uk-width-1-1')}${figcaption(block.caption)}${tag.close()}`
  },
})
