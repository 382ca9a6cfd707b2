import { defineBlock, field, html } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

/**
 * A heading, from `<h1>` to `<h6>`. With an `anchor`, it gets an id that links can point to.
 *
 * @example
 * ```json
 * { "type": "heading", "fields": { "text": "Our team", "level": "h2", "anchor": "team" } }
 * ```
 */
export const heading = defineBlock({
  name: 'heading',
  title: 'Heading',
  icon: 'hashtag',
  palette: { group: 'Text', synonyms: ['title', 'headline', 'subheading'] },
  renderer: contentRenderer,
  summary: '{label} [• {text}]',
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
  render(block, ctx) {
    if (!block.text) return null
    const tag = ctx.tag(block.level.key)
    if (block.anchor) tag.setAttribute('id', ctx.anchor(block.anchor))
    return html`${tag.open()}${block.text}${tag.close()}`
  },
  searchText: (block, index) => index.add(block.text),
})
