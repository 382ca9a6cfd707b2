import { defineItem, field, html } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const heading = defineItem({
  name: 'heading',
  title: 'Heading',
  icon: 'hashtag',
  palette: { group: 'Text', synonyms: ['title', 'headline', 'subheading'] },
  renderer: contentRenderer,
  head: '{label} [• {text}]',
  fields: {
    text: field.text({ label: 'Text', columnWidth: 75 }),
    level: field.options({
      label: 'Level',
      columnWidth: 25,
      options: {
        h1: 'Level 1',
        h2: 'Level 2',
        h3: 'Level 3',
        h4: 'Level 4',
        h5: 'Level 5',
        h6: 'Level 6',
      },
      default: 'h2',
    }),
    anchor: field.text({
      label: 'Anchor',
      input: 'code',
      notes: 'With “team”, a link to #team on this page leads here, and from elsewhere #h-team.',
    }),
  },
  render(item, ctx) {
    if (!item.text) return null
    const tag = ctx.tag(item.level.key)
    if (item.anchor) tag.setAttribute('id', ctx.anchor(item.anchor))
    return html`${tag.open()}${item.text}${tag.close()}`
  },
  textindex: (item, index) => index.add(item.text),
})
