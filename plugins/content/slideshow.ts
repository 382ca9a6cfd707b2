import { defineItem, field, type Html, html } from 'flexedge'
import { picture } from './picture.ts'
import { contentRenderer } from './renderer.ts'

const arrow = (way: 'previous' | 'next', side: string, label: string): Html =>
  html`<button type="button" class="uk-position-center-${side} uk-position-small" aria-label="${label}" data-uk-slidenav-${way} data-uk-slideshow-item="${way}"></button>`

export const slideshow = defineItem({
  name: 'slideshow',
  title: 'Slideshow',
  icon: 'play-circle',
  palette: { group: 'Media', synonyms: ['carousel', 'slider', 'photos'] },
  renderer: contentRenderer,
  head: '{label} [• {images.count} images]',
  fields: {
    images: field.images('Images'),
    animation: field.options({
      label: 'Animation',
      options: { slide: 'Slide', fade: 'Fade', push: 'Push' },
      default: 'slide',
      columnWidth: 50,
    }),
    autoplay: field.checkbox({ label: 'Plays by itself', columnWidth: 50 }),
  },
  settings: {
    previous: field.text({ default: 'Previous slide', translations: { de: 'Vorheriges Bild' } }),
    next: field.text({ default: 'Next slide', translations: { de: 'Nächstes Bild' } }),
  },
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
  textindex: (item, index) => index.add(...item.images.map(({ alt }) => alt)),
})
