import { expect, it } from 'vitest'
import { block, eventually, paste, useEditor } from '../support/editor.ts'

const site = useEditor()
const text = (html, depth = 0) => block('text', depth, { html })
const caretIn = (preview) => preview.locator('[contenteditable]:focus')

it('writes an article with headings, a list, a link, two photos, a table, a video and a PDF, in a few clicks', async () => {
  const id = await site.page('/article/', [], { status: 'unpublished' })
  const { tab, preview, button, dialog, field, state, errors, countClicks } = await site.open(id)
  const { keyboard } = tab
  const goOn = () => preview.getByText('Write here').click()
  const upload = (file) =>
    tab.locator('.block-form input[type=file]').first().setInputFiles(`site/media/${file}`)
  await preview.getByText('Write here').waitFor()
  const count = await countClicks()
  const addresses = new Set()
  tab.on('framenavigated', (frame) => frame === tab.mainFrame() && addresses.add(frame.url()))

  await goOn()
  await keyboard.type('/head\nOak\nIt is **strong**. Ask for ')
  await keyboard.press('Control+k')
  await keyboard.type('repairs')
  await dialog.getByRole('option', { name: 'Repairs /services/' }).waitFor()
  await keyboard.press('Enter')
  await caretIn(preview).locator('a').waitFor()
  await keyboard.type('.\n- Dry it\nPlane it\n\n### Pictures\n')
  for (const [file, alt] of [
    ['milking-stool.jpg', 'A stool'],
    ['trestle-table.jpg', 'A table'],
  ]) {
    await keyboard.type('/photo\n')
    await upload(file)
    await field('Alt text of image 1').fill(alt)
    await preview.getByAltText(alt).waitFor()
    await goOn()
  }
  for (const cells of ['/table\nWood', 'Price', 'Oak', '12\nAsh', '9']) {
    await keyboard.type(cells)
    await keyboard.press('Tab')
  }
  await preview.getByRole('cell', { name: '9' }).waitFor()
  await goOn()
  await keyboard.type('/video\n')
  await upload('dome-pendant.webm')
  await preview.locator('video').waitFor()
  await goOn()
  await keyboard.type('/pdf\n')
  await upload('care-sheet.pdf')
  await preview.getByRole('link', { name: 'care-sheet.pdf' }).waitFor()
  await button('Publish').click()
  await state('Published')

  expect(await site.text('/article/')).toMatch(
    new RegExp(
      [
        '<h2>Oak</h2><p>It is <strong>strong</strong>. Ask for <a href="/services/repairs/">Repairs</a>.</p><ul><li>Dry it</li><li>Plane it</li></ul><h3 id="h-pictures">Pictures</h3><figure>',
        'alt="A stool"',
        'alt="A table"',
        '<th scope="col">Price</th></tr></thead><tbody><tr><td>Oak</td><td>12</td></tr><tr><td>Ash</td><td>9</td></tr></tbody>',
        '<video',
        'care-sheet.pdf</a>',
      ].join('.*'),
    ),
  )
  // The four uploads stand for a click or a drop each.
  expect([count.clicks, [...addresses], errors]).toEqual([6, [], []])
})

it('makes a landing page with three columns in at most 10 clicks, without a class name', async () => {
  const { tab, preview, button, dialog, choose, state, countClicks } = await site.open('')
  const count = await countClicks()
  await button('Create a page').click()
  await dialog.waitFor()
  await tab.keyboard.type('Landing\n')
  await preview.getByText('Write here').waitFor()
  await button('Add a block at the end').click()
  await dialog.getByRole('combobox').fill('columns')
  await choose('Three cards')
  await caretIn(preview).waitFor()
  await tab.keyboard.type('Design\nWe draw it.')
  for (const [sample, words] of [
    ['Second', 'Build\nWe make it.'],
    ['Third', 'Repair\nWe mend it.'],
  ]) {
    await preview.getByText(sample).click()
    await tab.keyboard.press('Control+a')
    await tab.keyboard.type(words)
  }
  await button('Publish').click()
  await state('Published')
  expect(count.clicks).toBe(6)
  expect(await tab.locator('.blocks').innerText()).not.toContain('uk-')

  await tab.goto('/landing/')
  const tops = () =>
    tab
      .locator('.uk-card')
      .evaluateAll((cards) => new Set(cards.map((card) => card.getBoundingClientRect().top)).size)
  expect([await tab.locator('.uk-card').allTextContents(), await tops()]).toEqual([
    ['DesignWe draw it.', 'BuildWe make it.', 'RepairWe mend it.'],
    1,
  ])
  await tab.setViewportSize({ width: 390, height: 800 })
  await eventually(tops).toBe(3)
})

it('shows no class name in any row of the example', async () => {
  const { tab } = await site.open((await site.json('GET', '/pages/gallery/')).id)
  const heads = await tab.locator('.head').allTextContents()
  expect([heads.length > 30, heads.filter((head) => head.includes('uk-'))]).toEqual([true, []])
})

it("types into any block type's text where it is printed, in the site's own type", async () => {
  const id = await site.page(
    '/any/',
    [
      block('quote', 0, { text: 'Said', source: '<em>Who</em>' }),
      block('accordion', 0, { title: 'Panel', open: true }),
      block('button', 0, { text: 'Go', url: '/about/' }),
      block('embed', 0, { url: 'https://vimeo.com/1', title: 'Film' }),
      block('form', 0, { name: 'f' }),
      block('list'),
      text('Bare', 1),
      text('<p>Same</p>'),
      text('<p>Same</p>'),
    ],
    { title: 'Any' },
  )
  const { tab, preview, field, errors, clickInto } = await site.open(id)
  const look = (target) =>
    target.evaluate((each) => [
      getComputedStyle(each).font,
      getComputedStyle(each).color,
      each.offsetTop,
      each.offsetWidth,
    ])
  const last = preview.getByText('Same').last()
  const before = await look(last)
  await last.click()
  expect(await look(caretIn(preview).locator('p'))).toEqual(before)
  for (const words of ['Same', 'Said', 'Who', 'Panel', 'Go', 'Play: Film', 'Send', 'Bare', 'Any']) {
    await clickInto(preview.locator('main').getByText(words, { exact: true }).last())
    await tab.keyboard.press('End')
    await tab.keyboard.type(' a b')
  }
  await eventually(() => site.draft(id)).toMatchObject([
    ['quote', { text: 'Said a b', source: '<em>Who a b</em>' }],
    ['accordion', { title: 'Panel a b' }],
    ['button', { text: 'Go a b' }],
    ['embed', { title: 'Film a b' }],
    ['form', { button: 'Send a b' }],
    ['list', {}],
    ['text', { html: '<p>Bare a b</p>' }],
    ['text', { html: '<p>Same</p>' }],
    ['text', { html: '<p>Same a b</p>' }],
  ])
  expect([await field('Title').first().inputValue(), errors]).toEqual(['Any a b', []])
})

it.each([
  ['a text', text('<p>ab</p>'), (words) => ['text', { html: `<p>${words}</p>` }]],
  ['a heading', block('heading', 0, { text: 'ab' }), (words) => ['heading', { text: words }]],
])(
  'keeps the caret, a composition and the undo of %s through saves and new renders',
  async (_name, given, saved) => {
    const id = await site.page(`/caret-${given.type}/`, [given])
    const { tab, preview, state, clickInto } = await site.open(id)
    const input = await tab.context().newCDPSession(tab)
    const compose = (text) =>
      input.send('Input.imeSetComposition', {
        text,
        selectionStart: text.length,
        selectionEnd: text.length,
      })
    const isFirstRender = () =>
      preview
        .locator('body')
        .evaluate((body) => 'first' in body.dataset)
        .catch(() => true)
    await clickInto(preview.getByText('ab', { exact: true }))
    await preview.locator('body').evaluate((body) => body.toggleAttribute('data-first'))
    for (const key of ['End', 'ArrowLeft']) await tab.keyboard.press(key)

    await compose('に')
    await state('Draft saved')
    // The first save has the page rendered anew, which has to wait.
    await tab
      .frameLocator('iframe[title=Preview]')
      .frameLocator('iframe[inert]')
      .locator('main')
      .waitFor({ state: 'attached' })
    await compose('にほん')
    await eventually(() => site.draft(id)).toEqual([saved('aにほんb')])
    expect(await isFirstRender()).toBe(true)
    await input.send('Input.insertText', { text: '日本' })
    await eventually(isFirstRender).toBe(false)

    // A pause ends a step of the history.
    await tab.waitForTimeout(1_100)
    await tab.keyboard.insertText('1')
    await eventually(() => site.draft(id)).toEqual([saved('a日本1b')])
    await tab.keyboard.press('Control+z')
    await eventually(() => site.draft(id)).toEqual([saved('a日本b')])
    await tab.keyboard.type('2')
    await eventually(() => site.draft(id)).toEqual([saved('a日本2b')])
  },
)

it('on a page of 500 blocks, neither renders the page nor any other row for a key in the preview', async () => {
  const id = await site.page(
    '/five-hundred/',
    Array.from({ length: 500 }, (_, index) => text(`<p>Row ${index}.</p>`)),
  )
  const { tab, preview, state } = await site.open(id)
  await preview.getByText('Row 250.').click()
  const rendered = tab.waitForResponse(/preview$/)
  await tab.keyboard.type('a')
  await rendered
  await state('Draft saved')
  const renders = []
  tab.on('request', (request) => request.url().endsWith('/preview') && renders.push(request))
  await tab.evaluate(() => {
    window.changed = new Set()
    new MutationObserver((records) => {
      for (const { target } of records)
        window.changed.add((target.closest ? target : target.parentElement)?.closest('.block'))
    }).observe(document.querySelector('.blocks'), {
      subtree: true,
      childList: true,
      characterData: true,
      attributes: true,
    })
  })
  await tab.keyboard.type('bcdef')
  await eventually(async () => (await site.draft(id))[250][1].html).toContain('abcdef')
  expect([
    renders.length,
    await tab.evaluate(() => [...window.changed].filter(Boolean).length),
  ]).toEqual([0, 1])
})

it('parts a text for a block, and loses no key while the server is slow', async () => {
  const id = await site.page('/parted/', [text('<p>One two</p>')])
  const { tab, preview, clickInto } = await site.open(id)
  await clickInto(preview.getByText('One two'))
  const gate = Promise.withResolvers()
  await tab.route('**/preview', (route) => gate.promise.then(() => route.continue()))
  for (const key of ['End', 'Control+ArrowLeft']) await tab.keyboard.press(key)
  await tab.keyboard.type('/heading\nBet')
  gate.resolve()
  await preview.locator('h2 [contenteditable]').waitFor()
  await tab.keyboard.type('ween')
  await eventually(() => site.draft(id)).toEqual([
    ['text', { html: '<p>One </p>' }],
    ['heading', { text: 'Between' }],
    ['text', { html: '<p>two</p>' }],
  ])
})

it('selects, formats, adds and moves from the preview by keyboard, which can be widened and hidden', async () => {
  const id = await site.page('/keyed/', [text('<p>a</p>'), text('<p>b</p>')])
  const { tab, preview, button } = await site.open(id)
  const press = async (...keys) => {
    for (const key of keys) await tab.keyboard.press(key)
  }
  await preview.getByText('b', { exact: true }).waitFor()
  await button('Widen the preview').press('Enter')
  await tab.locator('.pane').waitFor({ state: 'hidden' })
  await button('Write in the preview').focus()
  await press('ArrowDown', 'ArrowDown', 'Alt+ArrowUp', 'Enter', 'Shift+Home')
  await tab.getByRole('toolbar', { name: 'Formatting' }).last().waitFor()
  await press('Alt+F10', 'ArrowRight', 'Enter', 'Escape', 'Alt+a')
  await tab.keyboard.type('divider\n')
  await eventually(() => site.draft(id)).toEqual([
    ['text', { html: '<p><em>b</em></p>' }],
    ['ruler', {}],
    ['text', { html: '<p>a</p>' }],
  ])
  await button('Hide the preview').press('Enter')
  await tab.locator('.preview').waitFor({ state: 'detached' })
  await button('Show the preview').press('Enter')
  await preview.locator('hr').waitFor()
})

it('edits a table block as a table, and takes cells from a spreadsheet', async () => {
  const id = await site.page('/cells/', [block('table', 0, { rows: 'a | b\nc | d' })])
  const { head, field, button, command, preview } = await site.open(id)
  await head('Table').click()
  await paste(field('Row 2, column 2'), { plain: '"two\r\nlines"\te\r\nf\tg | h\r\n' })
  await field('Row 1, column 1').focus()
  await command('Remove the column', button('Rows and columns'))
  await eventually(() => site.draft(id)).toEqual([
    ['table', { rows: 'b\t\n"two\nlines"\te\nf\tg | h' }],
  ])
  await eventually(() => preview.locator('tbody td').allInnerTexts()).toEqual([
    'two\nlines',
    'e',
    'f',
    'g | h',
  ])
})

it("fills a grid's empty columns by a click, and stays in a column", async () => {
  const id = await site.page('/columns/', [block('grid', 0, { columns: '1:1' })])
  const { tab, preview, outline } = await site.open(id)
  await preview.getByText('Write here').first().click()
  await tab.keyboard.type('/heading\nLeft\nBelow /quote\nSaid')
  await preview.locator('.uk-grid > :nth-child(2)').getByText('Write here').click()
  await tab.keyboard.type('Right')
  await eventually(outline).toEqual([
    '0 Grid',
    '1 Column',
    '2 Heading',
    '2 Text',
    '2 Quote',
    '1 Column',
    '2 Text',
  ])
  await eventually(() => preview.locator('main .uk-grid > div').allTextContents()).toEqual([
    'LeftBelow Said',
    'Right',
  ])
})

it('keeps a caret in the preview when an undo takes its block away, and a redo brings it back', async () => {
  const id = await site.page('/undone/', [block('heading', 0, { text: 'Oak' })])
  const { tab, preview } = await site.open(id)
  await preview.getByText('Oak').click()
  await tab.keyboard.press('Enter')
  await tab.keyboard.insertText('a')
  for (const keys of ['z', 'z', 'Shift+z', 'Shift+z']) await tab.keyboard.press(`Control+${keys}`)
  await tab.keyboard.insertText('b')
  await eventually(() => site.draft(id)).toEqual([
    ['heading', { text: 'Oak' }],
    ['text', { html: '<p>ab</p>' }],
  ])
  for (const _ of [1, 2, 3]) await tab.keyboard.press('Control+z')
  await tab.keyboard.insertText('s')
  await eventually(() => site.draft(id)).toEqual([['heading', { text: 'Oaks' }]])
})

it('leads from a click on words that cannot be typed in place to their control', async () => {
  const id = await site.page('/led/', [block('table', 0, { rows: 'a | b\nc | d' })])
  const { tab, preview } = await site.open(id)
  await preview.getByRole('cell', { name: 'd' }).click()
  await tab.keyboard.type('!')
  await eventually(() => site.draft(id)).toEqual([['table', { rows: 'a\tb\nc\td!' }]])
})

it('goes from the title to a block that is not rendered yet, and keeps its words', async () => {
  const id = await site.page('/ahead/')
  const { tab, preview, button, choose, field } = await site.open(id)
  await preview.getByText('Write here').waitFor()
  await tab.route('**/preview', (route) => route.abort())
  await button('Add a block').click()
  await choose('Heading')
  await field('Text').fill('Kept')
  await preview.getByText('/ahead/').click()
  await tab.keyboard.type('\n!')
  await eventually(() => site.draft(id)).toEqual([['heading', { text: 'Kept!' }]])
})
