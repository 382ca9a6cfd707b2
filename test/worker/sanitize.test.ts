import fc from 'fast-check'
import { field } from 'flexedge'
import { expect, it } from 'vitest'
import { FOREIGN_TAG } from '../../src/core/markup/allowed-markup.ts'
import { sanitize } from '../../src/core/markup/sanitize.ts'
import { visibleText } from '../../src/core/markup/text-index.ts'
import { activeParts, imbalance } from '../support/markup.ts'

it.each([
  [
    '<p>Fish &amp; <em class="x">chips</em> &copy;</p>',
    '<p>Fish &amp; <em class="x">chips</em> ©</p>',
  ],
  ['<P ONCLICK=x() style="color:red">a', '<p>a</p>'],
  ['a<script>alert(1)</script><style>p{}</style><!-- c -->b', 'ab'],
  ['<svg><a href="x">a</a></svg><font>kept</font>', 'kept'],
  ['<a href=" jav&#x09;ascript:alert(1)">a</a>', '<a>a</a>'],
  ['<a href="/a?b=1&c=2" target="_blank">a</a>', '<a href="/a?b=1&amp;c=2" target="_blank">a</a>'],
  ['<img src="data:text/html,x"><img src="/a.png" onerror="x()">', '<img src="/a.png" alt="">'],
  ['</div></li>a<b><i>b', 'a<b><i>b</i></b>'],
  ['<li>a</li><li>b</li>', 'a b '],
  ['<ul>a<li>b</ul>', '<ul><li>a</li><li>b</li></ul>'],
  ['<table><tr><td>a<td>b</table>', '<table><tbody><tr><td>a</td><td>b</td></tr></tbody></table>'],
  ['<b><p>a</p><p>b</p></b>', '<b></b><p>a</p><p>b</p>'],
  ['<h2><p>a</p><p>b</p></h2>', '<h2>a b </h2>'],
  ['<a href="/a"></a>b', '<a href="/a"></a>b'],
  ['1 < 2 > 0', '1 &lt; 2 &gt; 0'],
])('turns %s into %s', (given, expected) => {
  expect(sanitize(given)).toBe(expected)
})

it.each([
  ['[<h2>Card</h2>]', '<h2>[Card]</h2>'],
  [
    '[\n<h2>a <em>b</em></h2>\n<p>c</p>\n]<p>d</p>',
    '\n<h2>[a <em>b</em>]</h2>\n<p>[c]</p>\n<p>d</p>',
  ],
  ['[a<div><p>b</p>c</div>d]e', '[a]<div><p>[b]</p>[c]</div>[d]e'],
  ['[<ul><li>a<ol><li>b</ol><li>c</ul>]', '<ul><li>[a]<ol><li>[b]</li></ol></li><li>[c]</li></ul>'],
  [
    '[<figure><img src="/a.png" alt=""><figcaption>a</figcaption></figure>]',
    '<figure>[<img src="/a.png" alt="">]<figcaption>[a]</figcaption></figure>',
  ],
  [
    '[<table><tr><td>a<td></table>]',
    '<table><tbody><tr><td>[a]</td><td></td></tr></tbody></table>',
  ],
  ['<b>[<p>a</p>b]c</b>', '<b></b><p>[a]</p>[b]c'],
  ['[<p>a <a href="/u/">b</a></p>]', '<p>[a ]<a href="/u/">b</a></p>'],
])('puts the link around the blocks of %j into each of them', (given, expected) => {
  const linked = (text) => text.replaceAll('[', '<a href="/t/">').replaceAll(']', '</a>')
  expect(sanitize(linked(given))).toBe(linked(expected))
})

it('has the id of a link around blocks once, and its page in each', () => {
  expect(sanitize('<a id="x" data-page="7"><h2>a</h2><p>b</p></a>')).toBe(
    '<h2><a id="x" data-page="7">a</a></h2><p><a data-page="7">b</a></p>',
  )
})

it('gives inert, balanced markup for any tag soup, and leaves its own output alone', () => {
  const name = fc.constantFrom(
    ...'p div a b li ul ol dl dt dd table tr td th tbody thead caption h2 pre img br hr figure figcaption details summary blockquote script svg math style noscript textarea title select option form x-y'.split(
      ' ',
    ),
  )
  const attribute = fc.constantFrom(
    '',
    ' href="javascript:x()"',
    ' src=x onerror=x()',
    ` title='"><script>'`,
    ' href="/a"',
    ' href="java&#115;cript:x()"',
    ' class="a" href="a.b:x"',
    '/',
  )
  const token = fc.oneof(
    fc.tuple(name, attribute).map(([tag, rest]) => `<${tag}${rest}>`),
    name.map((tag) => `</${tag}>`),
    fc.constantFrom('text', ' ', '<', '&lt;b&gt;', '<!--', '-->', '<![CDATA[', '"'),
  )
  fc.assert(
    fc.property(fc.array(token, { maxLength: 25, size: 'max' }), (tokens) => {
      const clean = sanitize(tokens.join(''))
      expect(activeParts(clean)).toEqual([])
      expect(imbalance(`<ul><li>${clean}</li></ul>`)).toBeUndefined()
      expect(sanitize(clean)).toBe(clean)
      // Markup that was stored as plain text, and so never sanitised.
      expect(activeParts(String(field.richText().read(tokens.join(''))))).toEqual([])
      expect(FOREIGN_TAG.test(clean)).toBe(false)
      // A comment makes it take the parser.
      expect(visibleText(clean)).toBe(visibleText(`${clean}<!---->`))
    }),
    { numRuns: 5000 },
  )
})

it('gives the text of markup that was never sanitised', () => {
  expect(visibleText('<b>Caf&eacute;</b>')).toBe('Café')
  expect(visibleText('<b>Seen</b><script>unseen</script>').trim()).toBe('Seen')
})

it('refuses markup that nests past the limit', () => {
  expect(() => sanitize('<div>'.repeat(100_000))).toThrow('at most 100 deep')
})
