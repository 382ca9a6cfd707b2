import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { axeFindings } from '../support/browser.ts'
import { block, eventually, useEditor } from '../support/editor.ts'
import { pdf } from '../support/files.ts'

const site = useEditor()

it('sends the contact form with scripts off, and the editor lists and exports it', async () => {
  const { tab, button } = await site.tab({ javaScriptEnabled: false })
  await tab.goto('/contact/')
  const label = (name) => tab.getByLabel(name)
  await label('Your name').fill('=1+1')
  // The browser lets this pass.
  await label('Your mail address').fill('someone@nowhere')
  await label('A repair').check()
  await label('Message').fill('One\nTwo')
  await button('Send').click()
  await tab.getByText('Please enter a mail address').waitFor()
  expect([
    await label('Message').inputValue(),
    await label('A repair').isChecked(),
    await label('Your mail address').getAttribute('aria-invalid'),
  ]).toEqual(['One\nTwo', true, 'true'])
  await label('Your mail address').fill('someone@example.org')
  await button('Send').click()
  await tab.getByRole('status').getByText('Thank you').waitFor()
  await tab.reload()
  await eventually(site.server.output).toContain('Reply-To: someone@example.org')

  const editor = await site.open('screens/forms/submissions')
  await editor.tab.getByRole('cell', { name: '=1+1' }).waitFor()
  expect([await editor.tab.locator('tbody tr').count(), await axeFindings(editor.tab)]).toEqual([
    1,
    [],
  ])
  const [download] = await Promise.all([
    editor.tab.waitForEvent('download'),
    editor.tab.getByText('Export as CSV').click(),
  ])
  expect(readFileSync(await download.path(), 'utf8')).toContain(
    `,'=1+1,someone@example.org,A repair,"One\nTwo"`,
  )
})

it('has a form, a blog and a post that pass axe', async () => {
  const { tab, errors } = await site.tab()
  for (const path of ['/contact/', '/blog/', '/blog/a-table-that-comes-apart/']) {
    await tab.goto(path)
    expect(await axeFindings(tab), path).toEqual([])
  }
  await tab.getByRole('link', { name: '1', exact: true }).click()
  expect([await tab.locator(':target').textContent(), errors]).toEqual([
    expect.stringContaining('mallet'),
    [],
  ])
})

it('plays and downloads files, and asks YouTube for nothing before a click', async () => {
  const { tab, foreign } = await site.tab()
  await tab.goto('/gallery/')
  const plays = (name) =>
    tab.locator(name).evaluate(async (player) => {
      player.muted = true
      await player.play()
      return player.readyState > 1
    })
  const [download] = await Promise.all([
    tab.waitForEvent('download'),
    tab.getByText('The care sheet').click(),
  ])
  expect([
    await plays('video'),
    await plays('audio'),
    download.suggestedFilename(),
    foreign,
  ]).toEqual([true, true, 'care-sheet.pdf', []])
  await tab.getByText('Play: Big Buck Bunny').click()
  await eventually(() => foreign).toEqual([
    expect.stringMatching(/^https:\/\/www.youtube-nocookie.com\/embed\//),
  ])
})

it('uploads a file into a block, refuses a wrong one, and sets a focal point', async () => {
  const [photo] = (await site.json('GET', '/media?kind=image')).media
  const id = await site.page('/files/', [block('download'), block('image', 0, { image: photo })])
  const { tab, head, button, dialog } = await site.open(id)
  const saved = () =>
    eventually(async () =>
      (await site.json('GET', `/drafts/${id}`)).draft?.content.fields.content.map(
        ({ fields }) => fields,
      ),
    )
  const upload = (name, bytes) =>
    tab
      .locator('input[type=file]')
      .first()
      .setInputFiles({ name, mimeType: 'application/pdf', buffer: Buffer.from(bytes) })
  await head('Download').click()
  await upload('page.pdf', '<html>')
  await tab.getByRole('alert').getByText('cannot be uploaded').waitFor()
  await upload('Prices 2027.pdf', pdf())
  await saved().toMatchObject([{ file: { name: 'Prices 2027.pdf' } }, {}])

  await head('Image').click()
  await button('Focal point of image 1').click()
  const { width, height } = await dialog
    .locator('img')
    .evaluate(async (image) => image.decode().then(() => image.getBoundingClientRect().toJSON()))
  await dialog.locator('.focus').click({ position: { x: width / 4, y: height * 0.8 } })
  expect(await axeFindings(tab)).toEqual([])
  await button('Apply').click()
  await saved().toMatchObject([{}, { image: { focus: { x: 0.25, y: 0.8 } } }])
})

it.each(['Pacific/Honolulu', 'Asia/Tokyo'])(
  "shows a post's day as it is in %s",
  async (timezoneId) => {
    const { id } = await site.json('GET', '/pages/blog/spring-care/')
    const { field } = await site.open(id, 'editor', { timezoneId })
    expect(await field('Date').inputValue()).toBe('2026-03-02')
  },
)

it('puts a new field into the form above it, and changes the date of publishing', async () => {
  const id = await site.page('/ask/', [block('form', 0, { name: 'Ask' })])
  const { button, dialog, command, tab } = await site.open(id)
  const saving = tab.waitForRequest(
    (request) => request.method() === 'PUT' && request.url().endsWith(`/drafts/${id}`),
  )
  for (const type of ['Form field', 'Form checkbox', 'Ruler']) {
    await button('Add a block').click()
    await dialog.getByText(type, { exact: true }).click()
  }
  await eventually(async () =>
    (await site.json('GET', `/drafts/${id}`)).draft?.content.fields.content.map(
      ({ depth }) => depth,
    ),
  ).toEqual([0, 1, 1, 0])
  // So that it is upgraded, should a deploy have given the template a version meanwhile.
  expect((await saving).postDataJSON().content.version).toBe(1)

  await command('Date of publishing…')
  await tab.getByLabel('Published on').fill('2020-06-15T12:00')
  await button('Save', dialog).click()
  await eventually(async () => (await site.json('GET', '/pages/ask/')).published).toMatch(
    /^2020-06-15/,
  )
})

it('offers only posts below the blog, and duplicates it with them', async () => {
  const { tab, command, dialog, button, field } = await site.open(
    (await site.json('GET', '/pages/blog/')).id,
  )
  await command('New page below…')
  await dialog.waitFor()
  expect(await field('Template').locator('option').allTextContents()).toEqual(['Post'])
  await button('Cancel').click()
  await command('Duplicate…')
  await tab.getByLabel('With all pages below it').check()
  await button('Duplicate', dialog).click()
  await eventually(
    async () => (await site.json('GET', '/pages?selector=parent=/blog-copy/,include=all')).total,
  ).toBe(3)
})

it('keeps all that rich text can hold through an edit, and says what a paste loses', async () => {
  const html = [
    '<h2 id="own" align="center">Head</h2>',
    '<p>a<a href="#n" id="r" role="doc-noteref"><sup>1</sup></a><span id="here"></span><del cite="/why">b</del><ruby>漢<rt>kan</rt></ruby></p>',
    '<section><p hidden="">c</p></section>',
    '<table><tbody><tr><td align="right">d</td></tr></tbody></table>',
    '<p><video controls=""><source src="/assets/icon.svg" type="video/mp4"></video></p>',
    '<ol reversed="" type="a"><li id="n" value="7">e</li></ol>',
  ].join('')
  const id = await site.page('/kept/', [block('text', 0, { html })])
  const { tab } = await site.open(id)
  await tab.locator('.head').click()
  await tab.locator('.tiptap h2').click()
  await tab.keyboard.press('End')
  await tab.keyboard.type('!')
  const sorted = (markup) =>
    markup?.replace(
      /(<\w+)((?: [\w-]+="[^"]*")+)/g,
      (_, tag, attributes) =>
        tag +
        attributes
          .match(/ [^"]*"[^"]*"/g)
          .sort()
          .join(''),
    )
  await eventually(async () =>
    sorted((await site.json('GET', `/drafts/${id}`)).draft?.content.fields.content[0].fields.html),
  ).toBe(sorted(html.replace('Head', 'Head!')))

  await tab.locator('.tiptap').evaluate((element) => {
    const clipboardData = new DataTransfer()
    clipboardData.setData('text/html', '<p>Map</p><iframe src="https://example.org/map"></iframe>')
    element.dispatchEvent(
      new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }),
    )
  })
  await tab.getByText('cannot hold <iframe> (https://example.org/map)').waitFor()
})

it('adds, imports, edits and deletes redirects', async () => {
  const { tab, button, field, dialog, command } = await site.open('redirects')
  const target = async (path) =>
    (await site.server.fetch(path, { redirect: 'manual' })).headers.get('Location')
  const importCsv = (text) =>
    tab
      .locator('input[type=file]')
      .setInputFiles({ name: 'old.csv', mimeType: 'text/csv', buffer: Buffer.from(text) })
  await button('New redirect').click()
  await field('Old address').fill('/old.html')
  await field('Leads to').fill('/old.html')
  await button('Save').click()
  await dialog.getByText('would make a loop').waitFor()
  await field('Leads to').fill('/about/')
  await button('Save').click()
  await eventually(() => target('/old.html')).toBe('/about/')

  await importCsv('/a,/about/\n/b,nowhere')
  await dialog.getByText('Line 2, to: Expected a path').waitFor()
  await button('Close').click()
  await importCsv('from;to\n/a;/about/')
  await tab.getByRole('cell', { name: '/a', exact: true }).waitFor()
  expect(await axeFindings(tab)).toEqual([])

  await command('Edit…', button('Actions for /a'))
  await field('Old address').fill('/c')
  await button('Save').click()
  await eventually(() => Promise.all(['/a', '/c'].map(target))).toEqual([null, '/about/'])
  await command('Delete…', button('Actions for /c'))
  await button('Delete', dialog).click()
  await eventually(() => target('/c')).toBe(null)
})

it('resets a password by a link in the mail', async () => {
  await site.json('POST', '/users?silent=true', {
    email: 'forgetful@example.com',
    roles: ['editor'],
  })
  const { tab, button, dialog, field } = await site.tab()
  await tab.goto('/admin/')
  await button('Forgot your password?').click()
  await dialog.getByLabel('Email').fill('forgetful@example.com')
  await button('Send a link').click()
  // The mail can come before the answer, and nothing can be typed behind an open dialog.
  await dialog.waitFor({ state: 'detached' })
  await tab.getByText('a link is on its way').waitFor()
  const link = () => /To: forgetful@.*?(http\S+)/s.exec(site.server.output())?.[1]
  await eventually(link).toBeDefined()
  await tab.goto(link())
  await field('New password').fill('a new long password')
  await button('Sign in').click()
  await tab.getByRole('heading', { name: 'Drafts' }).waitFor()
})
