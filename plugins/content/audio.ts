import { html } from 'flexedge'
import { audioDefinition } from '../../blocks/definitions/audio.ts'
import { audioPlayer } from '../../blocks/parts/players.ts'
import { figcaption } from './caption.ts'

/**
 * A player for an uploaded audio file, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [audio] })
 */
export const audio = audioDefinition.with({
  render({ file, caption }, ctx) {
    if (!file) return null
    const tag = ctx.tag('figure')
    return html`${tag.open()}${audioPlayer(file, 'uk-width-1-1')}${figcaption(caption)}${tag.close()}`
  },
})
