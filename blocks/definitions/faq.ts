import { defineBlock } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** Its children are accordion panels, one for each question. */
export const faqDefinition = defineBlock({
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
  summary: '{label} [• {title}]',
  fields: introFields,
  searchText: (block, index) => index.add(...introTexts(block)),
})
