import { field } from 'flexedge'
import { contentRenderer, div, grid, heading, list, ruler, scrollspy, text } from 'flexedge/plugins'

export const content = field.flex({
  label: 'Content',
  renderer: contentRenderer,
  items: [heading, text, ruler, div, list, grid, scrollspy],
})

export const summary = field.textarea({
  label: 'Summary',
  notes: 'Shown under the title, and by search engines.',
})
