import { defineItem } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** Its children are accordion panels, one for each question. */
export const faqDefinition = defineItem({
  name: 'faq',
  title: 'FAQ',
  icon: 'question',
  palette: {
    group: 'Page sections',
    synonyms: ['questions', 'answers', 'help'],
    children: [
      { type: 'accordion', fields: { title: 'A question' } },
      { type: 'text', depth: 2 },
    ],
  },
  container: true,
  renderer: contentRenderer,
  head: '{label} [• {title}]',
  fields: introFields,
  textindex: (item, index) => index.add(...introTexts(item)),
})
