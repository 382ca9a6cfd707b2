import { defineRegion, defineTemplate, field, html } from 'flexedge'
import { contentRenderer, heading, markdown, text } from 'flexedge/uikit'
import { expect, it } from 'vitest'
import { removalNote, sanitize } from '../../src/core/markup/sanitize.ts'
import { png, upload } from '../support/images.ts'
import { block, saveDraft, startSite } from '../support/site.ts'

const content = field.blocks({ renderer: contentRenderer, blocks: [heading, markdown, text] })
const page = defineTemplate({
  name: 'page',
  fields: { content, link: field.url(), line: field.richTextLine() },
  regions: { footer: defineRegion('footer', content) },
  render: ({ fields }, ctx) =>
    html`${fields.link}${fields.content.render()}${ctx.regions.footer.render()}`,
})
const say = (html) => block('text', 0, { html })

function start() {
  const site = startSite({ templates: [page] })
  const show = async (...content) => {
    await site.put('/', { fields: { content } })
    return site.text('/')
  }
  return { ...site, show }
}

it.each([
  '<section>One</section><section>Two</section>',
  '<article><header>A</header><address>B</address><nav>C</nav><footer>D</footer></article>',
  '<ruby>漢<rp>(</rp><rt>kan</rt><rp>)</rp></ruby> <bdo dir="rtl">a</bdo> <data value="1">one</data>',
  '<del cite="/why" datetime="2026-01-01">a</del><q cite="https://example.org/">b</q>',
  '<ol start="3" reversed="" type="a"><li value="7">a</li></ol>',
  '<table><tbody><tr><th id="a" abbr="A" align="right">a</th><td headers="a">b</td></tr></tbody></table>',
  '<details open=""><summary>a</summary><p hidden="" translate="no">b</p></details>',
  '<a href="/a" rel="nofollow" hreflang="de" download="" role="doc-noteref" aria-label="Note">a</a>',
  '<video poster="/a.jpg" controls=""><source src="/a.mp4" type="video/mp4"><track src="/a.vtt" kind="captions"></video>',
])('keeps %s as it is', (markup) => {
  expect([sanitize(markup), removalNote(markup)]).toEqual([markup, undefined])
})

it.each([
  ['<strike>20</strike> 15', '<s>20</s> 15'],
  [
    '<span style="text-decoration: line-through;">20</span> 10<span style="vertical-align:super">3</span>',
    '<s>20</s> 10<sup>3</sup>',
  ],
  ['<tt>a</tt><acronym title="B">b</acronym>', '<code>a</code><abbr title="B">b</abbr>'],
  [
    '<center>a</center><p style="TEXT-ALIGN: Right">b</p>',
    '<div align="center">a</div><p align="right">b</p>',
  ],
  [
    '<main>a</main><fieldset><legend>b</legend>c</fieldset><menu><li>d</li></menu>',
    '<div>a</div><div><div>b</div>c</div><ul><li>d</li></ul>',
  ],
  ['<p style="display:none">a</p>', '<p hidden="">a</p>'],
  ['<a name="old"></a>', '<span id="old"></span>'],
  ['<picture><source srcset="/a.avif"><img src="/a.jpg"></picture>', '<img src="/a.jpg" alt="">'],
  ['<input type="checkbox" checked> a <input type="checkbox"> b', '☑ a ☐ b'],
])('says %s as %s, and loses nothing', (markup, kept) => {
  expect([sanitize(markup), removalNote(markup)]).toEqual([kept, undefined])
})

it('keeps the words of elements that it drops apart, and lets no new attribute run anything', () => {
  expect(sanitize('a<button>b</button><button>c</button>d')).toBe('a b c d')
  expect(sanitize('<em>a</em><section>b</section>', 'inline')).toBe('<em>a</em> b ')
  expect(removalNote('<table><colgroup><col width="200"></colgroup></table>')).toContain(
    'widths of columns',
  )
  expect(sanitize('a<section>b</section><main>c</main>', 'inline')).toBe('a b c ')
  expect(
    sanitize(
      '<q cite="javascript:a">a</q><video poster="javascript:a" autoplay onplay="a"></video><p align="left;color:red" style="position:fixed">b</p>',
    ),
  ).toBe('<q>a</q><video controls=""></video><p>b</p>')
})

it('names what it takes out in the answer to each kind of write', async () => {
  const site = start()
  const fields = {
    content: [
      say(
        '<p onclick="a">A</p><iframe src="https://example.org/map"><b>x</b></iframe><img src="data:a">',
      ),
    ],
    line: '<svg></svg>',
  }
  const notes = [
    {
      path: 'fields.content.0.fields.html',
      message:
        'Rich text cannot hold <iframe> (https://example.org/map), <img> (data:a), the attribute onclick, so that is left out',
    },
    { path: 'fields.line', message: expect.stringContaining('<svg>') },
  ]
  const saved = await site.put('/', { fields })
  expect([saved.notes, (await site.put('/', saved)).notes, (await site.read('/')).notes]).toEqual([
    notes,
    undefined,
    undefined,
  ])
  await site.put('/', {})
  expect((await site.patch('/', { fields })).notes).toEqual(notes)
  await saveDraft(site, await site.read('/'), { fields })
  expect(
    (await site.call('POST', `/drafts/${saved.id}/publish`, { version: 'a' })).page.notes,
  ).toEqual(notes)
  for (const options of [{ dryRun: true }, { lenient: true }]) {
    const result = await site.call('POST', '/import', {
      ...options,
      pages: [{ path: '/a/', template: 'page', title: '', fields }],
    })
    expect(result.notes).toMatchObject([
      { path: '/a/', note: `${notes[0].path}: ${notes[0].message}` },
      { path: '/a/' },
    ])
  }
})

it('gives headings ids that are unique on the page, and that a footer does not change', async () => {
  const site = start()
  const blocks = [
    say('<h2>Opening <em>hours</em></h2><h3>Opening hours</h3><h2>Über uns?</h2>'),
    say('<h2>Opening hours</h2><h2>!</h2>'),
    block('markdown', 0, { source: '## Opening hours' }),
  ]
  const ids = (markup) => Array.from(markup.matchAll(/ id="(.*?)"/g), ([, id]) => id)
  const expected = [
    'h-opening-hours',
    'h-opening-hours-2',
    'h-über-uns',
    'h-opening-hours-3',
    'h-page',
    'h-opening-hours-4',
  ]
  expect(ids(await site.show(...blocks))).toEqual(expected)
  const { id } = await site.put('/_footer/', {
    template: '_footer',
    fields: { content: [say('<h2>Opening hours</h2>')] },
  })
  expect(ids(await site.text('/'))).toEqual([...expected, `h${id}-opening-hours`])
  expect((await site.read('/')).fields.content[1].fields.html).toBe(blocks[1].fields.html)
})

it("has link targets and footnotes that work, and no id of the page's own", async () => {
  const note = (text) =>
    say(`<a href="#fn:1" id="main">1</a><p id="fn:1">${text} <a href="#main">back</a></p>`)
  const links = say(
    '<a href="#Later%20On">a</a><a href="#team">b</a><a href="#content">c</a><a href="#">d</a><a href="/x/#team">e</a>',
  )
  expect(
    await start().show(
      note('A'),
      note('B'),
      links,
      say('<h2>Later on</h2><b id="x">1</b><b id="x">2</b>'),
      block('heading', 0, { text: 'We', anchor: 'Team' }),
    ),
  ).toBe(
    [
      '<a href="#h-fn-1" id="h-main">1</a><p id="h-fn-1">A <a href="#h-main">back</a></p>',
      '<a href="#h-fn-1-2" id="h-main-2">1</a><p id="h-fn-1-2">B <a href="#h-main-2">back</a></p>',
      '<a href="#h-later-on">a</a><a href="#h-team">b</a><a href="#content">c</a><a href="#">d</a><a href="/x/#team">e</a>',
      '<h2 id="h-later-on">Later on</h2><b id="h-x">1</b><b>2</b><h2 id="h-team">We</h2>',
    ].join(''),
  )
})

it('keeps a given id for its target, also where an earlier heading has the same words', async () => {
  const shown = await start().show(
    say('<h2>Notes</h2><a href="#notes">To the notes</a>'),
    say('<p id="notes">Here</p><h2>Notes</h2>'),
  )
  expect(shown).toBe(
    '<h2 id="h-notes-2">Notes</h2><a href="#h-notes">To the notes</a><p id="h-notes">Here</p><h2 id="h-notes-3">Notes</h2>',
  )
})

it('prints alignment as a style, from a Markdown table too', async () => {
  expect(
    await start().show(
      say('<p align="center">a</p>'),
      block('markdown', 0, { source: '| Price |\n| --: |\n| 5 |' }),
    ),
  ).toMatch(/^<p style="text-align:center">.*<td style="text-align:right">5/s)
})

it('prints an uploaded image in sizes, with its dimensions', async () => {
  const site = start()
  const { url } = await upload(site, await png(2000, 100))
  const markup = await site.show(
    say(`<img src="${url}"><img src="${url}" width="300"><img src="https://example.org/a.png">`),
    block('markdown', 0, { source: `![](${url})` }),
  )
  const images = Array.from(markup.matchAll(/<img.*?>/g), ([tag]) =>
    Object.fromEntries(
      Array.from(tag.matchAll(/(\w+)="(.*?)"/g), ([, name, value]) => [name, value]),
    ),
  )
  const whole = {
    src: expect.stringContaining('/1200x60-'),
    srcset: expect.stringMatching(/400w, .*1800w$/),
    width: '2000',
    height: '100',
    loading: 'lazy',
  }
  expect(images).toMatchObject([
    whole,
    {
      src: expect.stringContaining('/300x15-'),
      width: '300',
      height: '15',
      sizes: '(min-width: 300px) 300px, 100vw',
    },
    {},
    whole,
  ])
  expect([images[2], await site.status(images[0].src)]).toEqual([
    { src: 'https://example.org/a.png', alt: '' },
    200,
  ])
})

it('gives a domain or a mail address in a link field its scheme', async () => {
  const site = start()
  const same = [
    '/shop',
    '#a',
    '?a=b.de',
    'shop',
    'a/b.de',
    '../a.de',
    'feed.rss',
    'song.wav',
    'flyer.pdf',
    'index.php?id=3',
    'tel:+491',
    'https://a.de',
    '/@a.de',
    '',
  ]
  const cases = {
    'www.example.org/shop': 'https://www.example.org/shop',
    ' bücher.example:8080?a=b@c.de ': 'https://bücher.example:8080?a=b@c.de',
    'example.org/flyer.pdf': 'https://example.org/flyer.pdf',
    'first.last@example.org': 'mailto:first.last@example.org',
    ...Object.fromEntries(same.map((link) => [link, link])),
  }
  for (const [link, stored] of Object.entries(cases))
    expect((await site.put('/', { fields: { link } })).fields.link).toBe(stored)
  const { read } = field.url()
  expect(['notes.org', 'www.example.org', 'a@b.de'].map(read)).toEqual([
    'notes.org',
    'https://www.example.org',
    'mailto:a@b.de',
  ])
})
