import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const listStyle = {
  label: 'Style',
  input: 'radios',
  options: {
    plain: 'Plain',
    bullet: 'Bullets',
    divider: 'Dividers',
    striped: 'Stripes',
    large: 'Roomy',
  },
  default: 'plain',
} as const

export const listDefinition = defineBlock({
  name: 'list',
  title: 'List',
  icon: 'list',
  palette: { group: 'Layout' },
  container: true,
  renderer: contentRenderer,
  summary: '{label} [• {style.title}]',
  fields: {
    style: field.options(listStyle),
  },
})
