import { afterAll, beforeAll, expect, it } from 'vitest'
import { axeFindings } from '../support/browser.ts'
import { block, eventually, useEditor } from '../support/editor.ts'
import { startExample } from '../support/example-server.ts'
import { startStripeServer } from '../support/stripe-server.ts'

const server = await startStripeServer({})
const { stripe } = server
afterAll(server.stop)

const site = useEditor(() =>
  startExample({
    vars: {
      STRIPE_SECRET_KEY: stripe.key,
      STRIPE_WEBHOOK_SECRET: stripe.secret,
      STRIPE_API_URL: stripe.origin,
    },
  }),
)
beforeAll(() => {
  server.site = site.server.origin
})

const read = (path) => site.json('GET', `/pages${path}`)
const statuses = (...paths) =>
  Promise.all(paths.map(async (path) => (await site.server.fetch(path)).status))

/** Waits for some text, and checks the screen that has it. With SCREENSHOTS=folder, it leaves a picture. */
async function look({ tab }, name, shown) {
  await shown.waitFor()
  if (process.env.SCREENSHOTS)
    await tab.screenshot({ path: `${process.env.SCREENSHOTS}/impact-${name}.png` })
  expect(await axeFindings(tab)).toEqual([])
}

async function rowCommand({ tab, button, command }, title, name) {
  const row = tab.getByRole('treeitem', { name: new RegExp(`^${title}`) })
  await row.hover()
  await command(name, button('Actions', row))
}

it('hides a page for staff completely, unless its title is to be shown', async () => {
  const id = await site.page('/staff/', [], { title: 'Layoffs' })
  const editor = await site.open(id)
  const { dialog, button, command, errors } = editor
  const isFound = async () => (await site.text('/search/?q=layoffs')).includes('href="/staff/"')
  await command('Who may see it…')
  await dialog.getByLabel('member', { exact: true }).check()
  expect(await dialog.getByLabel('Show the title and public fields').isChecked()).toBe(true)
  await dialog.getByLabel('member', { exact: true }).uncheck()
  await dialog.getByLabel('editor').check()
  await look(editor, 'access', dialog.getByLabel('Hide completely'))
  await button('Save', dialog).click()
  await button('Concealed, only for editor').waitFor()
  expect([await statuses('/staff/'), await isFound()]).toEqual([[404], false])

  await button('Concealed, only for editor').click()
  await dialog.getByLabel('Show the title and public fields').check()
  await button('Save', dialog).click()
  await look(editor, 'reveal', dialog.getByText('no longer concealed'))
  await button('Change', dialog).click()
  await button('Only for editor').waitFor()
  expect([await statuses('/staff/'), errors]).toEqual([[403], []])
  await eventually(isFound).toBe(true)
})

it.each([
  [true, 403],
  [false, 200],
])('names the translation of a page below, and restricts it too: %s', async (agrees, status) => {
  const [parent, german] = [`/notes-${agrees}/`, `/de/notiz-${agrees}/`]
  const id = await site.page(parent, [], { title: 'Notes' })
  await site.page(`${parent}one/`, [], { title: 'The first note' })
  await site.page(german, [], { title: 'Die erste Notiz', translationOf: `${parent}one/` })
  const editor = await site.open(id)
  const { dialog, button, command } = editor
  await command('Who may see it…')
  await dialog.getByLabel('member', { exact: true }).check()
  await button('Save', dialog).click()
  await look(editor, 'translations', dialog.getByText(german))
  await dialog.getByLabel('Restrict the translations too').setChecked(agrees)
  await button('Change', dialog).click()
  await button('Only for member').waitFor()
  expect(await statuses(`${parent}one/`, german)).toEqual([403, status])
})

it("counts and offers the pages below a section that is unpublished, and publishes them again from its row's menu", async () => {
  await site.page('/services/unfinished/', [], { status: 'unpublished' })
  const editor = await site.open('')
  const { dialog, button } = editor
  const all = () => statuses('/services/', '/services/repairs/', '/services/unfinished/')
  await rowCommand(editor, 'Services', 'Unpublish')
  await look(editor, 'unpublish', dialog.getByText('2 pages below stay published'))
  await button('Unpublish', dialog).click()
  await editor.tab.getByText('3 pages are unpublished').waitFor()
  expect(await all()).toEqual([404, 404, 404])

  await rowCommand(editor, 'Services', /^Publish/)
  await dialog.getByLabel('Also publish the pages below it that were public before').check()
  await look(editor, 'publish', dialog.getByText('/services/repairs/'))
  await button('Publish', dialog).click()
  await editor.tab.getByText('3 pages are published').waitFor()
  expect(await all()).toEqual([200, 200, 404])
})

it('locks a new lesson like its siblings, and asks before one goes out unlocked', async () => {
  const editor = await site.open((await read('/course/')).id)
  const { tab, dialog, button, command, field, state, errors } = editor
  await command('New page below…')
  await dialog.getByLabel('Title').fill('The finish')
  await button('Create', dialog).click()
  await button('Only for buyers of “Build a stool”').waitFor()
  await button('Publish').click()
  await eventually(() => statuses('/course/the-finish/')).toEqual([403])

  const id = await site.page('/course/the-glue/', [], { status: 'unpublished' })
  await tab.goto(`/admin/#/pages/${id}`)
  await eventually(() => field('Title').inputValue()).toBe('/course/the-glue/')
  await field('Title').fill('The glue')
  await state('Draft saved')
  await button('Publish').click()
  await look(editor, 'lesson', dialog.getByText('all pages beside it are'))
  await button('Cancel', dialog).click()
  expect(await statuses('/course/the-glue/')).toEqual([404])
  await button('Publish').click()
  await button('Publish', dialog).click()
  await button('Only for buyers of “Build a stool”').waitFor()
  expect([
    await statuses('/course/the-glue/'),
    (await read('/course/the-glue/')).title,
    errors,
  ]).toEqual([[403], 'The glue', []])
})

it('counts the subscribers of a product before it is trashed or gets another template, and lists what links there', async () => {
  const { id, fields } = await read('/club/')
  stripe.buy({
    email: 'subscriber@site.test',
    items: [{ product: fields.productIds, amount: 900, recurring: true }],
  })
  await server.deliver()
  await site.page('/tip/', [block('text', 0, { html: '<p><a href="/club/drawings/">See</a></p>' })])
  const editor = await site.open(id)
  const { tab, dialog, button, command } = editor
  const charged = dialog.getByText(/1 member loses “The workshop club”, and 1 subscriber goes on/)
  await command('Move to the trash…')
  await look(editor, 'trash', charged)
  await dialog.getByText('/tip/').first().waitFor()
  await button('Cancel', dialog).click()

  await site.server.api('PUT', `/drafts/${id}`, {
    version: 'another-template',
    replaces: [null],
    baseRev: (await read('/club/')).rev,
    content: { template: 'page', title: 'The workshop club', fields: {} },
  })
  await tab.reload()
  await button('Publish').click()
  await charged.waitFor()
  await button('Cancel', dialog).click()
  expect((await read('/club/')).fields.productIds).toBe(fields.productIds)
})

it('trashes the page that a row was made for, though another has its path by now', async () => {
  const old = await site.page('/offer/', [], { title: 'Old offer' })
  const editor = await site.open('')
  await editor.tab.getByRole('treeitem', { name: 'Old offer' }).waitFor()
  await site.json('POST', '/move', { from: '/offer/', to: '/old-offer/' })
  await site.page('/offer/', [], { title: 'New offer' })
  await rowCommand(editor, 'Old offer', 'Move to the trash…')
  await editor.button('Move to the trash', editor.dialog).click()
  await eventually(async () =>
    (await site.json('GET', '/trash')).trash.map(({ id }) => id),
  ).toEqual([old])
  expect(await site.text('/offer/')).toContain('New offer')
})

it('asks before many pages leave a restricted branch, also by an undo', async () => {
  const open = await site.page('/open/', [], { title: 'Open' })
  const closed = await site.page('/closed/', [], { title: 'Closed', access: ['member'] })
  for (const name of ['a', 'b']) await site.page(`/open/${name}/`, [], { title: `Page ${name}` })
  const editor = await site.open(`children/${open}`)
  const { tab, dialog, button, choose } = editor
  async function moveAll(target) {
    await button('Select all 2').click()
    await button('Move…').click()
    await dialog.getByRole('combobox').fill(target)
    await choose(target)
  }
  await moveAll('Closed')
  await button('Move', dialog).click()
  await button('Undo').click()
  await dialog.getByText('2 pages are no longer restricted to member').waitFor()
  await button('Cancel', dialog).click()

  await tab.goto(`/admin/#/children/${closed}`)
  await tab.getByRole('heading', { name: 'Pages below Closed' }).waitFor()
  await moveAll('Open')
  await look(editor, 'move', dialog.getByText('2 pages are no longer restricted to member'))
  expect(await statuses('/closed/a/', '/closed/b/')).toEqual([403, 403])
  await button('Move', dialog).click()
  await eventually(() => statuses('/open/a/', '/open/b/')).toEqual([200, 200])
})

it('asks before a translation returns from the trash beside a page that was restricted meanwhile', async () => {
  await site.page('/memo/')
  await site.page('/de/vermerk/', [], { title: 'Vermerk', translationOf: '/memo/' })
  await site.server.api('DELETE', '/pages/de/vermerk/?trash=true')
  await site.json('PATCH', '/pages/memo/', { access: ['member'] })
  const editor = await site.open('trash')
  const { tab, dialog, button } = editor
  await button('Restore', tab.getByRole('listitem').filter({ hasText: 'Vermerk' })).click()
  await look(editor, 'restore', dialog.getByLabel('Restrict “Vermerk” too'))
  await button('Restore', dialog).click()
  await tab.getByText('Restored to /de/vermerk/').waitFor()
  expect(await statuses('/de/vermerk/')).toEqual([403])
})

it('says what a promotion ends, and gives the new link', async () => {
  await site.json('POST', '/users', { email: 'reader@site.test', roles: ['member'] })
  const admin = await site.open('users', 'admin')
  const { dialog, button, command } = admin
  await command('Edit…', button('Actions for reader@site.test'))
  await dialog.getByLabel('editor').check()
  await button('Save', dialog).click()
  await look(admin, 'promotion', dialog.getByText('their password will stop working'))
  await button('Change', dialog).click()
  await look(admin, 'new-link', dialog.getByText(/link/).first())
  expect(await dialog.getByRole('textbox').inputValue()).toMatch(/^http.*\/admin\//)
  await eventually(() => site.server.output()).toMatch(
    /To: reader@site.test\s+Subject: Your invitation(?s:.*)To: reader@site.test\s+Subject: Your invitation/,
  )
})

it("shows the cause of an ended preview link, and of a refused file, in the site's layout", async () => {
  const id = await site.page('/brief/')
  const { url } = await site.json('POST', `/drafts/${id}/links`, {})
  await site.json('PATCH', '/pages/brief/', { title: 'Changed' })
  const visitor = await site.tab()
  expect((await visitor.tab.goto(url)).status()).toBe(404)
  await look(visitor, 'ended-link', visitor.tab.getByRole('heading', { name: /preview link/i }))
  expect(await visitor.tab.locator('footer').innerText()).toContain('Northlight')

  const { media } = await site.json('GET', '/media?q=cutting')
  expect((await visitor.tab.goto(media[0].url)).status()).toBe(403)
  await look(visitor, 'paid-file', visitor.tab.getByRole('link', { name: 'Sign in' }))
})
