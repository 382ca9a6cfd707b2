import { defineBlock, field } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** The opening of a page. Its children are its buttons. */
export const heroDefinition = defineBlock({
  name: 'hero',
  title: 'Hero',
  icon: 'star',
  palette: {
    group: 'Page sections',
    synonyms: ['banner', 'header', 'opening'],
    children: [{ type: 'button' }],
  },
  container: true,
  renderer: contentRenderer,
  summary: '{label} [• {title}]',
  fields: {
    ...introFields,
    image: field.image('Image'),
    layout: field.options({
      label: 'Layout',
      options: {
        split: 'Image beside the text',
        centered: 'Image below the text',
        cover: 'Image behind the text',
      },
      default: 'split',
      columnWidth: 50,
    }),
    level: field.options({
      label: 'The title is',
      options: { h1: 'The main heading', h2: 'A subheading' },
      default: 'h1',
      columnWidth: 50,
    }),
  },
  searchText: (block, index) => index.add(...introTexts(block)),
})
