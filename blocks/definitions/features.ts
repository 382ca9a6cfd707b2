import { defineItem, field } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** Its children are its features. */
export const featuresDefinition = defineItem({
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
  head: '{label} [• {title}]',
  fields: introFields,
  textindex: (item, index) => index.add(...introTexts(item)),
})

export const featureDefinition = defineItem({
  name: 'feature',
  title: 'Feature',
  icon: 'check',
  palette: { group: 'Page sections' },
  within: 'features',
  renderer: contentRenderer,
  head: '{label} [• {title}]',
  fields: {
    title: field.text('Title'),
    text: field.textarea('Text'),
    icon: field.image({ label: 'Icon', notes: 'A small, square image.' }),
    link: field.page('The title links to'),
  },
  textindex: (item, index) => index.add(item.title, item.text),
})
