import { expect, it } from 'vitest'
import { axeFindings } from '../support/browser.ts'
import { block, eventually, useEditor } from '../support/editor.ts'

const site = useEditor()

it('restricts a branch, shows what a page inherits, and asks before a page leaves the branch', async () => {
  const club = await site.page('/circle/', [], { title: 'Club' })
  const inner = await site.page(
    '/circle/inner/',
    [block('text', 0, { html: '<p>swordfish</p>' })],
    {
      title: 'Inner',
    },
  )
  const { tab, errors, button, dialog, command, choose, preview } = await site.open(club)
  await command('Who may see it…')
  await dialog.getByLabel('member').check()
  await button('Save', dialog).click()
  await button('Only for member').waitFor()
  const stranger = await site.server.fetch('/circle/inner/')
  expect([stranger.status, await stranger.text()]).toEqual([
    403,
    expect.stringContaining('This page is for members'),
  ])

  await tab.goto(`/admin/#/pages/${inner}`)
  await preview.getByText('swordfish').waitFor()
  await button('Only for member').click()
  await dialog.getByText('from “Club”').waitFor()
  expect([await dialog.getByLabel('member').isChecked(), await axeFindings(tab)]).toEqual([
    false,
    [],
  ])
  await button('Cancel', dialog).click()

  await command('Move to…')
  await choose('About')
  await dialog.getByText('1 page is no longer restricted to member').waitFor()
  expect((await site.server.fetch('/about/inner/')).status).toBe(404)
  await button('Move', dialog).click()
  await eventually(() => site.text('/about/inner/')).toContain('swordfish')
  expect(errors).toEqual([])
})

it("runs no handler and no script URL in a preview, but the site's own inline scripts", async () => {
  const id = await site.page('/second-wall/', [
    block('text', 0, { html: '<p>Here</p>' }),
    block('map', 0, { markers: [{ title: 'Pin', lat: 1, lng: 1 }] }),
  ])
  const { tab, preview } = await site.open(id)
  /** Adds what the sanitiser would have had to miss, and gives what of it ran. */
  const ran = (root) =>
    root.locator('body').evaluate(async (body) => {
      const { defaultView: view } = body.ownerDocument
      view.ran = []
      body.insertAdjacentHTML(
        'beforeend',
        '<b id="handler" onclick="ran.push(1)"></b><iframe src="javascript:parent.ran.push(2)"></iframe>',
      )
      body.querySelector('#handler').click()
      await new Promise((wake) => setTimeout(wake, 500))
      return view.ran
    })
  const hasMap = async (root) => {
    await root.getByRole('button', { name: /map/i }).last().click()
    await root.locator('.leaflet-container').waitFor()
  }

  await preview.getByText('Here').waitFor()
  await hasMap(preview)
  expect(await ran(preview)).toEqual([])
  await tab.goto((await site.json('POST', `/drafts/${id}/links`, {})).url)
  await hasMap(tab)
  expect(await ran(tab)).toEqual([])
  await tab.goto('/second-wall/')
  expect((await ran(tab)).sort()).toEqual([1, 2])
})

it('keeps Publish on the screen of a phone', async () => {
  const id = await site.page('/narrow/', [], { title: 'A restricted page', access: ['member'] })
  const { tab, field, state, button } = await site.open(id, 'editor', {
    viewport: { width: 375, height: 700 },
  })
  await field('Title').fill('A restricted page with a draft')
  await state('Draft saved')
  const { x, width } = await button('Publish').boundingBox()
  expect([
    x + width <= 375,
    await tab.evaluate(() => document.documentElement.scrollWidth),
  ]).toEqual([true, 375])
})
