import type { Printable } from 'flexedge'
import { defineItem, field, html, tableRows } from 'flexedge'
import { contentRenderer } from './renderer.ts'

const lines = (cell: string): Printable =>
  cell.split('\n').map((line, index) => [index > 0 && html`<br>`, line])

export const table = defineItem({
  name: 'table',
  title: 'Table',
  icon: 'table',
  palette: { group: 'Text', synonyms: ['spreadsheet', 'rows'] },
  renderer: contentRenderer,
  head: '{label} [• {caption}]',
  fields: {
    rows: field.textarea({
      label: 'Rows',
      input: 'table',
    }),
    caption: field.text({ label: 'Caption', columnWidth: 60 }),
    header: field.checkbox({ label: 'The first row is a header', default: true, columnWidth: 40 }),
  },
  render({ rows, caption, header }, ctx) {
    const body = tableRows(rows)
    if (body.length === 0) return null
    const titles =
      header &&
      body
        .shift()
        ?.map((cell) => (cell ? html`<th scope="col">${lines(cell)}</th>` : html`<td></td>`))
    const cells = body.map(
      (row) => html`<tr>${row.map((cell) => html`<td>${lines(cell)}</td>`)}</tr>`,
    )
    const tag = ctx.tag('div').addClass('uk-overflow-auto uk-margin').setAttribute('tabindex', 0)
    return html`${tag.open()}<table class="uk-table uk-table-divider">${caption && html`<caption>${caption}</caption>`}${titles && html`<thead><tr>${titles}</tr></thead>`}<tbody>${cells}</tbody></table>${tag.close()}`
  },
  textindex: (item, index) =>
    index.add(item.caption, ...tableRows(item.rows).map((row) => row.join(' '))),
})
