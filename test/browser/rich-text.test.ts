import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { block, eventually, paste, useEditor } from '../support/editor.ts'

const site = useEditor()
const JPEG = readFileSync('site/media/dome-pendant.jpg').toString('base64')
let pages = 0

async function editing(type = 'text', name = 'html', value = undefined) {
  const id = await site.page(`/text-${++pages}/`, [block(type, 0, { [name]: value })])
  const opened = await site.open(id)
  await opened.tab.locator('.head').click()
  const box = opened.tab.locator('.tiptap')
  await box.click()
  const saved = () =>
    eventually(
      async () =>
        (await site.json('GET', `/drafts/${id}`)).draft?.content.fields.content[0].fields[name],
    )
  return { ...opened, id, box, paste: (data) => paste(box, data), saved }
}

it.each([{ file: JPEG }, { html: `<p><img src="data:image/jpeg;base64,${JPEG}"></p>` }])(
  'uploads a pasted image (%#)',
  async (data) => {
    const { paste, saved, errors } = await editing()
    await paste(data)
    await saved().toMatch(/^<p><img src="\/media\/\w+-1500x1000\.jpg"[^>]*><\/p>$/)
    expect(errors).toEqual([])
  },
)

it("keeps a word processor's emphasis, and nothing else of its styles", async () => {
  const { paste, saved, errors } = await editing()
  await paste({
    html: '<b style="font-weight:normal"><h1>T</h1><p class="MsoNormal"><span style="font-weight:400">a </span><span style="font-style:italic">b</span></p></b>',
  })
  await saved().toBe('<h2>T</h2><p>a <em>b</em></p>')
  expect(errors).toEqual([])
})

it.each([{ plain: 'a\nb' }, { html: '<p>a</p><ul><li>b</li></ul>' }])(
  'keeps the words of pasted lines apart in one line (%#)',
  async (data) => {
    const { paste, saved } = await editing('image', 'caption')
    await paste(data)
    await saved().toMatch(/^a +b *$/)
  },
)

it('goes on where an undo or a redo leaves off', async () => {
  const { tab, saved, state } = await editing()
  await tab.keyboard.type('Hello ')
  await state('Draft saved')
  // A pause ends a step of the history.
  await tab.waitForTimeout(1_100)
  await tab.keyboard.insertText('wrold')
  await tab.keyboard.press('Control+z')
  await saved().toBe('<p>Hello </p>')
  await tab.keyboard.insertText('world')
  for (const keys of ['Control+z', 'Control+Shift+z']) await tab.keyboard.press(keys)
  await tab.locator('.tiptap', { hasText: 'Hello world' }).waitFor()
  await tab.keyboard.type('!')
  await saved().toBe('<p>Hello world!</p>')
})

it('completes an address, and types on after its link', async () => {
  const { tab, button, saved } = await editing()
  await button('Link').click()
  await tab.keyboard.type('www.example.org\n')
  await tab.locator('.tiptap:focus a').waitFor()
  await tab.keyboard.type('.')
  await saved().toBe('<p><a href="https://www.example.org">https://www.example.org</a>.</p>')
})

it('takes an attribute that looks like markup for text when it is pasted', async () => {
  const { paste, saved, errors } = await editing()
  await paste({ html: '<p title="a style=b <h1> <style>">kept</p><p title="</style>">too</p>' })
  await saved().toMatch(/^<p>kept<\/p><p title="[^"]*style[^"]*">too<\/p>$/)
  expect(errors).toEqual([])
})

it('keeps a link that has only its page, when the text is edited', async () => {
  const { id: about } = await site.json('GET', '/pages/about/')
  const id = await site.page('/bare-link/', [
    block('text', 0, { html: '<p><a data-page="/about/">one</a> two</p>' }),
  ])
  const { tab } = await site.open(id)
  await tab.locator('.head').click()
  await tab.locator('.tiptap').click()
  await tab.keyboard.press('End')
  await tab.keyboard.type('!')
  await eventually(
    async () =>
      (await site.json('GET', `/drafts/${id}`)).draft?.content.fields.content[0].fields.html,
  ).toBe(`<p><a data-page="${about}">one</a> two!</p>`)
})

// These have the forms that the programs put on the clipboard, with fewer styles.
const span = (style, text) =>
  `<span style="font-size:11pt;font-weight:400;text-decoration:none;vertical-align:baseline;white-space:pre-wrap;${style}">${text}</span>`
const docs = (body) =>
  `<meta charset="utf-8"><b style="font-weight:normal;" id="docs-internal-guid-1">${body}</b>`
const docsItem = (text) =>
  `<li dir="ltr" style="list-style-type:disc" aria-level="1"><p dir="ltr" role="presentation">${span('', text)}</p></li>`
const wordItem = (level, marker, text, tag = 'p') =>
  `<${tag} class=MsoListParagraph style='text-indent:-18.0pt;mso-list:\nl0 level${level} lfo1'><![if !supportLists]><span style='font-family:Symbol'><span\nstyle='mso-list:Ignore'>${marker}<span style='font:7.0pt "Times New Roman"'>&nbsp;&nbsp; </span></span></span><![endif]>${text}<o:p></o:p></${tag}>\n\n`
const webItem = (list, level, text) =>
  `<div class="ListContainerWrapper"><${list} role="list"><li data-aria-level="${level}" role="listitem"><p class="Paragraph"><span class="TextRun">${text}</span></p></li></${list}></div>`

it.each([
  [
    "Google Docs' marks",
    {
      html: docs(
        `<p dir="ltr">${span('', '10')}${span('vertical-align:super', '3')}${span('', ' H')}${span('vertical-align:sub', '2')}${span('text-decoration:line-through;font-weight:700', 'O')}<a href="https://a.test/">${span('text-decoration:underline', 'link')}</a></p><br><p dir="ltr">${span('', 'Next')}</p>`,
      ),
    },
    '<p>10<sup>3</sup> H<sub>2</sub><strong><s>O</s></strong><a href="https://a.test/">link</a></p><p>Next</p>',
  ],
  [
    "Google Docs' lists",
    { html: docs(`<ul>${docsItem('a')}<ul>${docsItem('b')}</ul>${docsItem('c')}</ul>`) },
    '<ul><li>a<ul><li>b</li></ul></li><li>c</li></ul>',
  ],
  [
    "Word's lists",
    {
      html: `${wordItem(1, '1.', 'Title', 'h1')}${wordItem(1, '·', 'a')}${wordItem(2, 'o', 'b')}${wordItem(3, 'i.', 'c')}${wordItem(1, '·', 'd')}<p class=MsoNormal>Then<o:p></o:p></p><p class=MsoNormal><o:p>&nbsp;</o:p></p>${wordItem(1, '3)', 'e')}`,
    },
    '<h2>1. Title</h2><ul><li>a<ul><li>b<ol type="i"><li>c</li></ol></li></ul></li><li>d</li></ul><p>Then</p><ol start="3"><li>e</li></ol>',
  ],
  [
    'the lists of Word on the web',
    {
      html: `<div>${webItem('ol', 1, 'a')}${webItem('ul', 2, 'b')}</div><div>${webItem('ol', 1, 'c')}</div>`,
    },
    '<ol><li>a<ul><li>b</li></ul></li><li>c</li></ol>',
  ],
  [
    "Excel's cells",
    {
      html: '<style>br{mso-data-placement:same-cell}</style><table><col width=70><tr><td class=xl65>a<br>\n    b</td><td align=right>1</td></tr></table>',
      plain: '"a\nb"\t1\r\n',
    },
    '<table><tbody><tr><td>a<br>b</td><td align="right">1</td></tr></tbody></table>',
  ],
  [
    'lines between blocks',
    { html: '<p>a</p>b<br>c<div><p>d</p>e</div><div>f<p>g</p></div>' },
    '<p>a</p><p>b<br>c</p><p>d</p><p>e</p><p>f</p><p>g</p>',
  ],
  [
    'words that look like tags',
    { plain: 'Dear <name>,\nsee `a`' },
    '<p>Dear &lt;name&gt;,<br>see <code>a</code></p>',
  ],
  [
    'as it is what Markdown would hide',
    { plain: '`a`\n\n[note]: b' },
    '<p>`a`</p><p>[note]: b</p>',
  ],
  [
    'cells as plain text',
    { plain: '"a\nb"\t1\r\nc\t2\r\n' },
    '<table><tbody><tr><td>a<br>b</td><td>1</td></tr><tr><td>c</td><td>2</td></tr></tbody></table>',
  ],
  [
    'Markdown, also from a code editor',
    {
      plain: '# A\n\n- **b** ~~c~~\n- [d](/about/)\n\n| e |\n| - |\n| f |\n\n```\ng *h*\n```',
      html: '<div style="white-space: pre;"><div><span># A</span></div></div>',
    },
    '<h2>A</h2><ul><li><strong>b</strong> <del>c</del></li><li><a href="/about/">d</a></li></ul><table><thead><tr><th>e</th></tr></thead><tbody><tr><td>f</td></tr></tbody></table><pre><code>g *h*\n</code></pre>',
  ],
])('pastes %s', async (_name, data, expected) => {
  const { paste, saved, errors } = await editing()
  await paste(data)
  await saved().toBe(expected)
  expect(errors).toEqual([])
})

it("takes a pasted page's images into the library, in their places, and marks those that it cannot get", async () => {
  const { tab, paste, saved, button, head } = await editing()
  const gate = Promise.withResolvers()
  await tab.route('https://images.test/open', (route) =>
    gate.promise.then(() =>
      route.fulfill({
        path: 'site/media/dome-pendant.jpg',
        headers: { 'Access-Control-Allow-Origin': '*' },
      }),
    ),
  )
  await tab.route('https://images.test/closed', (route) => route.abort())
  await paste({
    html: '<p>a<img src="https://images.test/open" alt="Lamp">b<img src="https://images.test/closed" alt="Chair">c<img src="file:///C:/clip_image001.png"></p>',
  })
  await button('Publish').click()
  await tab
    .getByRole('list', { name: 'Needs attention' })
    .getByText('still being uploaded')
    .waitFor()
  // It arrives even where its text was closed meanwhile.
  await head('Text').click()
  gate.resolve()
  await saved().toMatch(
    /^<p>a<img src="\/media\/\w+-1500x1000.jpg" alt="Lamp"[^>]*>b<a href="https:\/\/images.test\/closed">\[Missing image: Chair\]<\/a>c\[Missing image\]<\/p>$/,
  )
  await tab.getByText('An image could not be added').waitFor()
})

it('types on after an image, be it just inserted or selected, and takes its alt text', async () => {
  const { tab, box, button, dialog, field, saved } = await editing()
  await button('Insert an image').click()
  await dialog.getByRole('button', { name: 'dome-pendant.jpg' }).click()
  await field('Alt text').fill('Lamp')
  await tab.keyboard.type('\nafter')
  await box.locator('img[src]').click()
  await tab.keyboard.type('just ')
  await saved().toMatch(/^<p><img [^>]*alt="Lamp"[^>]*>just after<\/p>$/)
})

it('has Markdown shortcuts, and leaves a slash in a sentence alone', async () => {
  const { tab, saved } = await editing()
  await tab.keyboard.type('## A\n1. *b* [c](example.org) d\n\nand / or, km/h, /nothing\nsee /table')
  await tab.keyboard.press('Escape')
  await tab.keyboard.type('\nend')
  await saved().toBe(
    '<h2>A</h2><ol><li><em>b</em> <a href="https://example.org">c</a> d</li></ol><p>and / or, km/h, /nothing</p><p>see /table</p><p>end</p>',
  )
})

it.each([
  [
    'b',
    'Add a row below',
    '<tr><td rowspan="3">a</td><td>b</td><td>c</td></tr><tr><td>!</td><td></td></tr><tr><td colspan="2">d</td></tr>',
  ],
  [
    'c',
    'Add a column before',
    '<tr><td rowspan="2">a</td><td>b</td><td>!</td><td>c</td></tr><tr><td colspan="3">d</td></tr>',
  ],
  ['b', 'Remove the row', '<tr><td>!a</td><td colspan="2">d</td></tr>'],
  ['b', 'Remove the column', '<tr><td rowspan="2">a</td><td>!c</td></tr><tr><td>d</td></tr>'],
])('at the cell %s of a table with joined cells, can "%s"', async (cell, label, rows) => {
  const table = (body) => `<table><tbody>${body}</tbody></table>`
  const { tab, box, button, command, saved } = await editing(
    'text',
    'html',
    table('<tr><td rowspan="2">a</td><td>b</td><td>c</td></tr><tr><td colspan="2">d</td></tr>'),
  )
  await box.getByText(cell, { exact: true }).click()
  await eventually(() =>
    box.evaluate(({ editor }) => editor.state.selection.$from.parent.textContent),
  ).toBe(cell)
  await command(label, button('Rows and columns'))
  await tab.keyboard.type('!')
  await saved().toBe(table(rows))
})

it('keeps the toolbar of a long text in view, and brings it to a selection', async () => {
  const { tab, box, preview } = await editing(
    'text',
    'html',
    Array.from({ length: 80 }, (_, index) => `<p>Line${index}</p>`).join(''),
  )
  const top = async (target) => (await target.boundingBox()).y
  const tools = tab.getByRole('toolbar', { name: 'Formatting' })
  await box.getByText('Line70').click()
  expect(await top(tools)).toBeGreaterThan(40)
  // The preview follows the caret.
  await eventually(() => top(preview.getByText('Line70'))).toBeLessThan(900)
  await tab.keyboard.press('Shift+Home')
  await eventually(async () =>
    Math.abs((await top(box.getByText('Line70'))) - (await top(tools)) - 45),
  ).toBeLessThan(10)
})
