import { field, html, raw } from 'flexedge'
import { slideshowDefinition } from '../definitions/slideshow.ts'
import { picture } from '../parts/picture.ts'

const SCRIPT = `
function move(show, step) {
  const slides = show.querySelector('.fx-slides')
  const { length } = slides.children
  const index = Math.round(Math.abs(slides.scrollLeft) / slides.clientWidth)
  slides.scrollTo({ left: slides.children[(index + step + length) % length].offsetLeft })
}
document.addEventListener('click', ({ target }) => {
  if (!target.matches('.fx-slideshow > button')) return
  if (target.ariaPressed) target.ariaPressed = target.ariaPressed === 'false'
  else move(target.parentElement, target.matches('.fx-next') ? 1 : -1)
})
setInterval(() => {
  if (document.hidden || matchMedia('(prefers-reduced-motion)').matches) return
  for (const pause of document.querySelectorAll('.fx-slideshow > [aria-pressed=false]'))
    if (!pause.parentElement.querySelector(':not(.fx-pause):is(:hover, :focus-visible)')) move(pause.parentElement, 1)
}, 7000)`

/**
 * Slides that visitors can swipe, even without scripts. With `autoplay` it has a pause button, and
 * stands still for visitors who ask for reduced motion. The UIkit version lacks the settings
 * `label` and `pause`.
 *
 * @example
 * ```json
 * { "type": "slideshow", "fields": {
 *   "images": [{ "id": "0123456789abcdef0123456789abcdef-1600x900.jpg", "alt": "The workshop" }],
 *   "autoplay": true
 * } }
 * ```
 */
export const slideshow = slideshowDefinition.with({
  settings: {
    label: field.text({ default: 'Slideshow', translations: { de: 'Diaschau' } }),
    pause: field.text({ default: 'Pause', translations: { de: 'Anhalten' } }),
  },
  assets: [html`<script type="module">${raw(SCRIPT)}</script>`],
  render({ images, animation, autoplay }, ctx) {
    if (images.length === 0) return null
    const { label, previous, next, pause } = ctx.settings
    const tag = ctx.tag('div').addClass('fx-slideshow', `fx-slideshow-${animation.key}`)
    const slides = images.map((image) => picture(image, '100vw', 16 / 9))
    const controls = images.length > 1 && [
      html`<button type="button" class="fx-control fx-previous" aria-label="${previous}"></button>`,
      html`<button type="button" class="fx-control fx-next" aria-label="${next}"></button>`,
      autoplay &&
        html`<button type="button" class="fx-control fx-pause" aria-label="${pause}" aria-pressed="false"></button>`,
    ]
    return html`${tag.open()}<div class="fx-slides" role="group" aria-label="${label}" tabindex="0">${slides}</div>${controls}${tag.close()}`
  },
})
