import { defineBlock, field } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** A row of logos. */
export const logosDefinition = defineBlock({
  name: 'logos',
  title: 'Logos',
  icon: 'thumbnails',
  palette: { group: 'Page sections', synonyms: ['clients', 'partners', 'sponsors'] },
  renderer: contentRenderer,
  summary: '{label} [• {title}]',
  fields: {
    ...introFields,
    images: field.images({
      label: 'Logos',
      notes: "Use each company's name as its logo's alt text.",
    }),
  },
  searchText: (block, index) =>
    index.add(...introTexts(block), ...block.images.map(({ alt }) => alt)),
})
