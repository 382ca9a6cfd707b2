import { html } from 'flexedge'
import { audioDefinition } from '../definitions/audio.ts'
import { figcaption } from '../parts/caption.ts'
import { audioPlayer } from '../parts/players.ts'

/**
 * A player for an uploaded audio file, with an optional caption.
 *
 * @example
 * ```json
 * { "type": "audio", "fields": {
 *   "file": { "id": "0123456789abcdef0123456789abcdef-48213.mp3", "name": "interview.mp3" }
 * } }
 * ```
 */
export const audio = audioDefinition.with({
  render({ file, caption }, ctx) {
    if (!file) return null
    const tag = ctx.tag('figure')
    return html`${tag.open()}${audioPlayer(file)}${figcaption(caption)}${tag.close()}`
  },
})
