import { defineItem, field, html } from 'flexedge'
import { contentRenderer } from './renderer.ts'

/** One panel, whose children fold away. It is a `<details>`, so it needs no script. */
export const accordion = defineItem({
  name: 'accordion',
  title: 'Accordion panel',
  icon: 'chevron-down',
  palette: { group: 'Layout', synonyms: ['faq', 'toggle', 'details'] },
  container: true,
  renderer: contentRenderer,
  head: '{label} [• {title}]',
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
  assets: [
    html`<style>.fx-accordion{margin:0;border-bottom:1px solid #8884}.fx-accordion>summary{padding:.7em 0;font-weight:600;cursor:pointer}.fx-accordion[open]{padding-bottom:1em}.fx-accordion>summary+*{margin-top:0}</style>`,
  ],
  render({ title, group, open }, ctx) {
    const tag = ctx
      .tag('details')
      .addClass('fx-accordion')
      .setAttributes({ name: group || undefined, open })
    ctx.setCloseTag(tag.close())
    return html`${tag.open()}<summary>${title}</summary>`
  },
  textindex: (item, index) => index.add(item.title),
})
