import { defineItem, field, html } from 'flexedge'
import { figcaption } from './caption.ts'
import { picture } from './picture.ts'
import { contentRenderer } from './renderer.ts'

export const image = defineItem({
  name: 'image',
  title: 'Image',
  icon: 'image',
  palette: { group: 'Media', synonyms: ['photo', 'picture'] },
  renderer: contentRenderer,
  head: '{label} [• {caption|image}]',
  fields: { image: field.image('Image'), caption: field.markupLine('Caption') },
  render({ image, caption }, ctx) {
    if (!image) return null
    const tag = ctx.tag('figure')

    return html`${tag.open()}${picture(image, '(min-width: 1100px) 1040px, 100vw')}${figcaption(caption)}${tag.close()}`
  },
  textindex: (item, index) => index.add(item.image?.alt, item.caption),
})
