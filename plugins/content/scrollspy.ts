import { scrollspyDefinition } from '../../blocks/definitions/scrollspy.ts'

/**
 * Animates the blocks under it as they scroll into view, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [scrollspy, text] })
 */
export const scrollspy = scrollspyDefinition.with({
  render({ animation, delay, repeat }, ctx) {
    const settings = [
      `cls: uk-animation-${animation.key}`,
      delay && `delay: ${delay}`,
      repeat && 'repeat: true',
    ]
    ctx.setEmbedAttributes({ 'data-uk-scrollspy': settings.filter(Boolean).join('; ') })
    return null
  },
})
