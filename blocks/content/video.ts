import { html } from 'flexedge'
import { videoDefinition } from '../definitions/video.ts'
import { figcaption } from '../parts/caption.ts'
import { videoPlayer } from '../parts/players.ts'

/**
 * A player for an uploaded video, with an optional poster, subtitles and caption.
 *
 * @example
 * ```json
 * { "type": "video", "fields": {
 *   "file": { "id": "0123456789abcdef0123456789abcdef-48213.mp4", "name": "tour.mp4" }
 * } }
 * ```
 */
export const video = videoDefinition.with({
  render(block, ctx) {
    if (!block.file) return null
    const tag = ctx.tag('figure')
    return html`${tag.open()}${videoPlayer(block.file, block)}${figcaption(block.caption)}${tag.close()}`
  },
})
