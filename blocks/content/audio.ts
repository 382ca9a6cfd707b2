import { html } from 'flexedge'
import { audioDefinition } from '../definitions/audio.ts'
import { figcaption } from '../parts/caption.ts'
import { audioPlayer } from '../parts/players.ts'

export const audio = audioDefinition.with({
  render({ file, caption }, ctx) {
    if (!file) return null
    const tag = ctx.tag('figure')
    return html`${tag.open()}${audioPlayer(file)}${figcaption(caption)}${tag.close()}`
  },
})
