import { defineItem, field } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** A row of logos. */
export const logosDefinition = defineItem({
  name: 'logos',
  title: 'Logos',
  icon: 'thumbnails',
  palette: { group: 'Page sections', synonyms: ['clients', 'partners', 'sponsors'] },
  renderer: contentRenderer,
  head: '{label} [• {title}]',
  fields: {
    ...introFields,
    images: field.images({
      label: 'Logos',
      notes: "Give each its company's name as the alt text.",
    }),
  },
  textindex: (item, index) => index.add(...introTexts(item), ...item.images.map(({ alt }) => alt)),
})
