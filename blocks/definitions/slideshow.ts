import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const slideshowDefinition = defineBlock({
  name: 'slideshow',
  title: 'Slideshow',
  icon: 'play-circle',
  palette: { group: 'Media', synonyms: ['carousel', 'slider', 'photos'] },
  renderer: contentRenderer,
  summary: '{label} [• {images.count} images]',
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
  searchText: (block, index) => index.add(...block.images.map(({ alt }) => alt)),
})
