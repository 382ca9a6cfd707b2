import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { sanitize } from '../../src/core/markup/sanitize.ts'
import { withParagraphs } from '../../src/importers/shared/text/paragraphs.ts'
import { readExport } from '../../src/importers/wordpress/export.ts'
import { blog, WORDPRESS } from '../support/wordpress.ts'

const { items } = readExport(readFileSync(`${WORDPRESS}/export.xml`, 'utf8'), 'export.xml')
const plain = (html) =>
  sanitize(html)
    .replaceAll('<p></p>', '')
    .replace(/(?<=>)\n+/g, '')

it.each(blog.items.filter(({ wpautop }) => wpautop))(
  'gives "$title" the paragraphs that WordPress does',
  ({ id, wpautop }) => {
    expect(plain(withParagraphs(items.find((item) => item.id === String(id)).content))).toBe(
      plain(wpautop),
    )
  },
)

it.each([
  ['<div>A\n\nB</div>\nC', '<div><p>A</p><p>B</p></div><p>C</p>'],
  ['<ul><li>A\nB<li>C</ul>D', '<ul><li>A<br>B</li><li>C</li></ul><p>D</p>'],
  [
    '<p>A<br>\r\nB</p>\r\n\r\n<hr>C <a\nhref="/x">x</a>',
    '<p>A<br>B</p><hr><p>C <a href="/x">x</a></p>',
  ],
  [
    '<table>\n<tr>\n<td>A</td>\n</tr>\n</table>',
    '<table><tbody><tr><td>A</td></tr></tbody></table>',
  ],
  ['A &amp; B\n<script>\n\nx</script>\n\n<h2>C</h2>', '<p>A &amp; B</p><h2>C</h2>'],
])('parts %j', (typed, html) => expect(plain(withParagraphs(typed))).toBe(html))
