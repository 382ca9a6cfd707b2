import { defineItem, field } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** Its children are its testimonials. */
export const testimonialsDefinition = defineItem({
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
  head: '{label} [• {title}]',
  fields: introFields,
  textindex: (item, index) => index.add(...introTexts(item)),
})

export const testimonialDefinition = defineItem({
  name: 'testimonial',
  title: 'Testimonial',
  icon: 'comment',
  palette: { group: 'Page sections' },
  within: 'testimonials',
  renderer: contentRenderer,
  head: '{label} [• {name|text}]',
  fields: {
    text: field.textarea('Quote'),
    name: field.text({ label: 'Name', columnWidth: 50 }),
    role: field.text({ label: 'Role or company', columnWidth: 50 }),
    image: field.image('Portrait'),
  },
  textindex: (item, index) => index.add(item.text, item.name, item.role),
})
