import { html } from 'flexedge'
import { videoDefinition } from '../definitions/video.ts'
import { figcaption } from '../parts/caption.ts'
import { videoPlayer } from '../parts/players.ts'

export const video = videoDefinition.with({
  render(item, ctx) {
    if (!item.file) return null
    const tag = ctx.tag('figure')
    return html`${tag.open()}${videoPlayer(item.file, item)}${figcaption(item.caption)}${tag.close()}`
  },
})
