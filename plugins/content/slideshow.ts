import { type Html, html } from 'flexedge'
import { slideshowDefinition } from '../../blocks/definitions/slideshow.ts'
import { picture } from '../../blocks/parts/picture.ts'

const arrow = (way: 'previous' | 'next', side: string, label: string): Html =>
  html`<button type="button" class="uk-position-center-${side} uk-position-small" aria-label="${label}" data-uk-slidenav-${way} data-uk-slideshow-item="${way}"></button>`

/**
 * A slideshow of images, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [slideshow] })
 */
export const slideshow = slideshowDefinition.with({
  assets: [
    html`<style>.fx-slideshow img{width:100%;height:100%;object-fit:cover}.fx-slideshow>button{border:0;border-radius:8px;background:#fffd;color:#222;padding:10px 14px;cursor:pointer}</style>`,
  ],
  render({ images, animation, autoplay }, ctx) {
    if (images.length === 0) return null
    const tag = ctx
      .tag('div')
      .addClass('fx-slideshow uk-position-relative uk-margin')
      .setAttribute('data-uk-slideshow', `animation: ${animation.key}; autoplay: ${autoplay}`)
    const slides = images.map((image) => html`<div>${picture(image, '100vw', 16 / 9)}</div>`)
    return html`${tag.open()}<div class="uk-slideshow-items">${slides}</div>${arrow('previous', 'left', ctx.settings.previous)}${arrow('next', 'right', ctx.settings.next)}${tag.close()}`
  },
})
