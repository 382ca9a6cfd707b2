import { defineBlock, field } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** Its children are its testimonials. */
export const testimonialsDefinition = defineBlock({
  name: 'testimonials',
  title: 'Testimonials',
  icon: 'comments',
  palette: {
    group: 'Page sections',
    synonyms: ['reviews', 'quotes', 'customers'],
    children: [{ type: 'testimonial' }, { type: 'testimonial' }, { type: 'testimonial' }],
  },
  container: true,
  renderer: contentRenderer,
  summary: '{label} [• {title}]',
  fields: introFields,
  searchText: (block, index) => index.add(...introTexts(block)),
})

export const testimonialDefinition = defineBlock({
  name: 'testimonial',
  title: 'Testimonial',
  icon: 'comment',
  palette: { group: 'Page sections' },
  within: 'testimonials',
  renderer: contentRenderer,
  summary: '{label} [• {name|text}]',
  fields: {
    text: field.textarea('Quote'),
    name: field.text({ label: 'Name', columnWidth: 50 }),
    role: field.text({ label: 'Role or company', columnWidth: 50 }),
    image: field.image('Portrait'),
  },
  searchText: (block, index) => index.add(block.text, block.name, block.role),
})
