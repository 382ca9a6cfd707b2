import { html, raw } from 'flexedge'
import { scrollspyDefinition } from '../definitions/scrollspy.ts'

// Nothing is hidden before the script runs, so all is shown without it, and to those who want less motion.
const SCRIPT = `
function framesOf(name) {
  const [kind, way, size] = name.split('-')
  if (kind === 'kenburns') return { scale: [1, 1.1] }
  if (kind === 'shake') return { translate: [0, '-8px', '8px', '-5px', '5px', 0] }
  const far = { small: '10px', medium: '50px' }[size] ?? '100%'
  const translate = [{ top: '0 -' + far, bottom: '0 ' + far, left: '-' + far, right: far }[way] ?? 0, 0]
  return { opacity: [0, 1], scale: [{ up: 0.9, down: 1.1 }[way] ?? 1, 1], translate }
}
const observer = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (!isIntersecting || target.getAnimations().length) continue
    const { reveal, delay = 0, repeat } = target.dataset
    target.animate(framesOf(reveal), { duration: reveal === 'kenburns' ? 15000 : 600, delay: +delay, easing: 'ease-out', fill: 'backwards' })
    if (repeat === undefined) observer.unobserve(target)
  }
})
if (!matchMedia('(prefers-reduced-motion)').matches)
  for (const element of document.querySelectorAll('[data-reveal]')) observer.observe(element)`

/**
 * Animates the blocks directly under it as they scroll into view. It prints no element of its own.
 *
 * @example
 * ```json
 * [
 *   { "type": "scrollspy", "fields": { "animation": "slide-left", "delay": 200 } },
 *   { "type": "text", "depth": 1, "fields": { "html": "<p>Made by hand.</p>" } }
 * ]
 * ```
 */
export const scrollspy = scrollspyDefinition.with({
  assets: [html`<script type="module">${raw(SCRIPT)}</script>`],
  render({ animation, delay, repeat }, ctx) {
    ctx.setEmbedAttributes({
      'data-reveal': animation.key,
      'data-delay': delay,
      'data-repeat': repeat,
    })
    return null
  },
})
