import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const buttonStyle = {
  label: 'Style',
  options: { primary: 'Coloured', default: 'Outlined' },
  default: 'primary',
  columnWidth: 40,
} as const

export const buttonDefinition = defineBlock({
  name: 'button',
  title: 'Button',
  icon: 'link',
  palette: { group: 'Links and pages', synonyms: ['link', 'action'] },
  renderer: contentRenderer,
  summary: '{label} [• {text|page}]',
  fields: {
    text: field.text({ label: 'Text', notes: "Without one, the page's title.", columnWidth: 60 }),
    style: field.options(buttonStyle),
    page: field.page({
      label: 'Page',
      notes: 'Without a page or an address, there is no button.',
      columnWidth: 50,
    }),
    url: field.url({ label: 'Or an address', columnWidth: 50 }),
  },
  searchText: (block, index) => index.add(block.text),
})
