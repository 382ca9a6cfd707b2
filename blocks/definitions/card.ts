import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const cardStyle = {
  label: 'Style',
  options: {
    default: 'Plain',
    primary: 'Coloured',
    secondary: 'Dark',
  },
  default: 'default',
  columnWidth: 40,
} as const

/** Its children are its body. */
export const cardDefinition = defineBlock({
  name: 'card',
  title: 'Card',
  icon: 'credit-card',
  palette: { group: 'Layout', synonyms: ['tile', 'teaser'] },
  container: true,
  renderer: contentRenderer,
  summary: '{label} [• {title|link}]',
  fields: {
    title: field.text({ label: 'Title', columnWidth: 60 }),
    style: field.options(cardStyle),
    link: field.page({ label: 'The title links to' }),
    image: field.image('Image'),
  },
  searchText: (block, index) => index.add(block.title),
})
