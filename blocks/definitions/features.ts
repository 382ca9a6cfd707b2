import { defineBlock, field } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** Its children are its features. */
export const featuresDefinition = defineBlock({
  name: 'features',
  title: 'Features',
  icon: 'grid',
  palette: {
    group: 'Page sections',
    synonyms: ['services', 'benefits'],
    children: [{ type: 'feature' }, { type: 'feature' }, { type: 'feature' }],
  },
  container: true,
  renderer: contentRenderer,
  summary: '{label} [• {title}]',
  fields: introFields,
  searchText: (block, index) => index.add(...introTexts(block)),
})

export const featureDefinition = defineBlock({
  name: 'feature',
  title: 'Feature',
  icon: 'check',
  palette: { group: 'Page sections' },
  within: 'features',
  renderer: contentRenderer,
  summary: '{label} [• {title}]',
  fields: {
    title: field.text('Title'),
    text: field.textarea('Text'),
    icon: field.image({ label: 'Icon', notes: 'A small, square image.' }),
    link: field.page('The title links to'),
  },
  searchText: (block, index) => index.add(block.title, block.text),
})
