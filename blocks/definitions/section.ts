import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const sectionSize = {
  label: 'Space above and below',
  options: {
    small: 'Small',
    medium: 'Medium',
    large: 'Large',
  },
  default: 'small',
  columnWidth: 50,
} as const

export const sectionDefinition = defineBlock({
  name: 'section',
  title: 'Section',
  icon: 'thumbnails',
  palette: { group: 'Layout', synonyms: ['band', 'background'] },
  container: true,
  renderer: contentRenderer,
  summary: '{label} [• {style.title}]',
  fields: {
    style: field.options({
      label: 'Background',
      options: { default: 'None', muted: 'Muted', primary: 'Coloured', secondary: 'Dark' },
      default: 'muted',
      columnWidth: 50,
    }),
    size: field.options(sectionSize),
  },
})
