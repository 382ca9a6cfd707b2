import { html } from 'flexedge'
import { videoDefinition } from '../definitions/video.ts'
import { figcaption } from '../parts/caption.ts'
import { videoPlayer } from '../parts/players.ts'

export const video = videoDefinition.with({
  render(block, ctx) {
    if (!block.file) return null
    const tag = ctx.tag('figure')
    return html`${tag.open()}${videoPlayer(block.file, block)}${figcaption(block.caption)}${tag.close()}`
  },
})
