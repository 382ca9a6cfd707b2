import { field } from 'flexedge'
import { contentRenderer, div, grid, heading, list, ruler, scrollspy, text } from 'flexedge/plugins'

export const content = field.flex({
  label: 'Content',
  renderer: contentRenderer,
  items: [heading, text, ruler, div, list, grid, scrollspy],
})

export const summary = field.textarea({
  label: 'Summary',
  searchable: true,
  notes: 'Shown under the title, and by search engines.',
})

export const productFields = {
  summary,
  price: field.number({ label: 'Price in euros', min: 0, columnWidth: 30 }),
  categories: field.pages({ label: 'Categories', templates: ['category'], columnWidth: 70 }),
  related: field.pages({ label: 'Goes well with', templates: ['product'] }),
  content,
}
