import { defineBlock, field } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** Its children are its people. */
export const teamDefinition = defineBlock({
  name: 'team',
  title: 'Team',
  icon: 'users',
  palette: {
    group: 'Page sections',
    synonyms: ['people', 'staff'],
    children: [{ type: 'person' }, { type: 'person' }, { type: 'person' }],
  },
  container: true,
  renderer: contentRenderer,
  summary: '{label} [• {title}]',
  fields: introFields,
  searchText: (block, index) => index.add(...introTexts(block)),
})

export const personDefinition = defineBlock({
  name: 'person',
  title: 'Person',
  icon: 'user',
  palette: { group: 'Page sections' },
  within: 'team',
  renderer: contentRenderer,
  summary: '{label} [• {name}]',
  fields: {
    name: field.text({ label: 'Name', columnWidth: 50 }),
    role: field.text({ label: 'Role', columnWidth: 50 }),
    text: field.textarea('About them'),
    image: field.image('Portrait'),
    page: field.page({ label: 'The name links to', columnWidth: 50 }),
    url: field.url({ label: 'Or an address', columnWidth: 50 }),
  },
  searchText: (block, index) => index.add(block.name, block.role, block.text),
})
