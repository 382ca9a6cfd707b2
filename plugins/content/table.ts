import { defineItem, field, html } from 'flexedge'
import { contentRenderer } from './renderer.ts'

/** Tabs are what a spreadsheet pastes, and bars what people type. Short rows are filled up. */
function toRows(text: string): string[][] {
  const separator = text.includes('\t') ? '\t' : '|'
  const rows = text
    .split(/\r\n?|\n/)
    .filter((line) => line.trim())
    .map((line) => line.split(separator))
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0)
  return rows.map((row) =>
    Array.from({ length: Math.min(width, 100) }, (_, index) =>
      (index === 99 ? row.slice(99).join(' ') : (row[index] ?? '')).trim(),
    ),
  )
}

export const table = defineItem({
  name: 'table',
  title: 'Table',
  icon: 'table',
  renderer: contentRenderer,
  head: '{label} [• {caption}]',
  fields: {
    rows: field.textarea({
      label: 'Rows',
      input: 'code',
      notes: 'One on each line, with | between the cells. Or paste from a spreadsheet.',
    }),
    caption: field.text({ label: 'Caption', columnWidth: 60 }),
    header: field.checkbox({ label: 'The first row is a header', default: true, columnWidth: 40 }),
  },
  render({ rows, caption, header }, ctx) {
    const body = toRows(rows)
    if (body.length === 0) return null
    const titles =
      header &&
      body.shift()?.map((cell) => (cell ? html`<th scope="col">${cell}</th>` : html`<td></td>`))
    const lines = body.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`)
    const tag = ctx.tag('div').addClass('uk-overflow-auto uk-margin').setAttribute('tabindex', 0)
    return html`${tag.open()}<table class="uk-table uk-table-divider">${caption && html`<caption>${caption}</caption>`}${titles && html`<thead><tr>${titles}</tr></thead>`}<tbody>${lines}</tbody></table>${tag.close()}`
  },
  textindex: (item, index) =>
    index.add(item.caption, ...toRows(item.rows).map((row) => row.join(' '))),
})
