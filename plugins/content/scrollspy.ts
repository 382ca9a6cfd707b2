import { scrollspyDefinition } from '../../blocks/definitions/scrollspy.ts'

/** Prints nothing itself: it animates its children as they scroll into view. */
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
