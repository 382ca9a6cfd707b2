import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const breadcrumbDefinition = defineBlock({
  name: 'breadcrumb',
  title: 'Breadcrumb',
  icon: 'chevron-double-right',
  palette: { group: 'Links and pages', synonyms: ['path', 'trail'] },
  renderer: contentRenderer,
  settings: {
    home: field.text({ default: 'Home', translations: { de: 'Startseite' } }),
    label: field.text({ default: 'Breadcrumb', translations: { de: 'Sie sind hier' } }),
  },
})
