import { defineItem, field } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** Its children are its people. */
export const teamDefinition = defineItem({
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
  head: '{label} [• {title}]',
  fields: introFields,
  textindex: (item, index) => index.add(...introTexts(item)),
})

export const personDefinition = defineItem({
  name: 'person',
  title: 'Person',
  icon: 'user',
  palette: { group: 'Page sections' },
  within: 'team',
  renderer: contentRenderer,
  head: '{label} [• {name}]',
  fields: {
    name: field.text({ label: 'Name', columnWidth: 50 }),
    role: field.text({ label: 'Role', columnWidth: 50 }),
    text: field.textarea('About them'),
    image: field.image('Portrait'),
    page: field.page({ label: 'The name links to', columnWidth: 50 }),
    url: field.url({ label: 'Or an address', columnWidth: 50 }),
  },
  textindex: (item, index) => index.add(item.name, item.role, item.text),
})
