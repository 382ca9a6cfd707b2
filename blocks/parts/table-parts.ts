import { html, type Printable, tableRows } from 'flexedge'

const lines = (cell: string): Printable =>
  cell.split('\n').map((line, index) => [index > 0 && html`<br>`, line])

/** What goes inside a `<table>`, or null if it has no rows. */
export function tableParts({
  rows,
  caption,
  header,
}: {
  rows: string
  caption: string
  header: boolean
}): Printable {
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
  return html`${caption && html`<caption>${caption}</caption>`}${titles && html`<thead><tr>${titles}</tr></thead>`}<tbody>${cells}</tbody>`
}
