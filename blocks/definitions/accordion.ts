import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

/** One panel, whose children fold away. It is a `<details>`, so it needs no script. */
export const accordionDefinition = defineBlock({
  name: 'accordion',
  title: 'Accordion panel',
  icon: 'chevron-down',
  palette: { group: 'Layout', synonyms: ['faq', 'toggle', 'details'] },
  container: true,
  renderer: contentRenderer,
  summary: '{label} [• {title}]',
  fields: {
    title: field.text({ label: 'Title', required: true }),
    group: field.text({
      label: 'Group',
      input: 'code',
      notes: 'Opening a panel closes the others of its group.',
      columnWidth: 60,
    }),
    open: field.checkbox({ label: 'Open at first', columnWidth: 40 }),
  },
  searchText: (block, index) => index.add(block.title),
})
