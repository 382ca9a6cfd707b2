import { expect, it } from 'vitest'
import { block, eventually, useEditor } from '../support/editor.ts'

const site = useEditor()
const headings = (...texts) => texts.map((text) => block('heading', 0, { text }))
/** The words of a draft's blocks. */
const saved = (id) =>
  eventually(async () => (await site.draft(id))?.map(([, { text, html }]) => text ?? html))

async function open(id) {
  const opened = await site.open(id)
  const { tab, head } = opened
  return {
    ...opened,
    async append(row, words) {
      await head(row).click()
      await tab.keyboard.insertText(words)
    },
    goOffline: () => tab.route('**/api/drafts/**', (route) => route.abort()),
    async goOnline() {
      await tab.unroute('**/api/drafts/**')
      await tab.evaluate(() => dispatchEvent(new Event('online')))
    },
    /** As the next poll would. */
    look: () => tab.evaluate(() => document.dispatchEvent(new Event('visibilitychange'))),
  }
}

async function reopen({ tab }, id) {
  const context = tab.context()
  await tab.close()
  const next = await context.newPage()
  await next.goto(`/admin/#/pages/${id}`)
  return next
}

it('merges what a closed tab has left', async () => {
  const id = await site.page('/closed/', headings('One', 'Two', 'Three'))
  const a = await open(id)
  await a.append('Two', ' saved')
  await a.state('Draft saved')
  await a.goOffline()
  await a.append('One', ' by A')
  await a.state('Not saved')
  const b = await open(id)
  await b.append('Three', ' by B')
  await saved(id).toEqual(['One', 'Two saved', 'Three by B'])
  const tab = await reopen(a, id)
  await tab.getByText(`${b.user.email}'s changes were merged in`).waitFor()
  await saved(id).toEqual(['One by A', 'Two saved', 'Three by B'])
})

it.each([
  ['the published page', null, undefined],
  ['a draft that is gone', 'gone', 'Keep mine'],
])('opens what an earlier release has left of edits to %s', async (_name, known, choice) => {
  const path = `/left-${known}/`
  const id = await site.page(path)
  const a = await open(id)
  await a.field('Summary').fill('Theirs')
  await a.state('Draft saved')
  const content = { template: 'page', title: 'Mine', fields: { content: [] } }
  await a.tab.evaluate(
    ([key, stash]) => localStorage.setItem(key, JSON.stringify(stash)),
    [`flexedge unsaved ${id} closed`, { content, known: [known, 'lost'], baseRev: 1 }],
  )
  await a.tab.reload()
  if (choice) await a.button(choice).click()
  await eventually(async () => {
    const { title, fields } = (await site.json('GET', `/drafts/${id}`)).draft.content
    return [title, fields.summary]
  }).toEqual(['Mine', choice ? undefined : 'Theirs'])
})

it("asks about a removed block alone, and keeps the other's words through an undo of the choice", async () => {
  const id = await site.page('/removed/', headings('One', 'Two', 'Three'))
  const [a, b] = [await open(id), await open(id)]
  await b.goOffline()
  await b.append('Two', ' by B')
  await a.head('Two').press('Alt+Delete')
  await a.append('Three', ' by A')
  await saved(id).toEqual(['One', 'Three by A'])
  await b.goOnline()
  await b.button('Take theirs').waitFor()
  expect(await b.dialog.locator('dt, dd').allTextContents()).toEqual([
    'Only in yours',
    'Heading • Two by B',
  ])
  await b.button('Take theirs').click()
  await b.button('Undo').click()
  await saved(id).toEqual(['One', 'Two by B', 'Three by A'])
})

it('takes an edit along to the second half of a text that the other has split', async () => {
  const id = await site.page('/split/', [block('text', 0, { html: '<p>One</p><p>Two</p>' })])
  const [a, b] = [await open(id), await open(id)]
  await b.clickInto(b.preview.getByText('Two'))
  await b.goOffline()
  await b.tab.keyboard.press('End')
  await b.tab.keyboard.insertText(' by B')
  await a.clickInto(a.preview.getByText('One'))
  await a.tab.keyboard.press('End')
  await a.tab.keyboard.type('\n/ruler\n')
  await saved(id).toEqual(['<p>One</p>', undefined, '<p>Two</p>'])
  await b.goOnline()
  await saved(id).toEqual(['<p>One</p>', undefined, '<p>Two by B</p>'])
})

it('takes its own saves for no change of others, and a block that it added and removed for no clash', async () => {
  const id = await site.page('/own/', headings('One', 'Two'))
  const b = await open(id)
  const addRuler = () =>
    b
      .head('Two')
      .press('Alt+a')
      .then(() => b.choose('Ruler'))
  // The server gets this save, but its answer is lost, and so is each retry.
  let saves = 0
  await b.tab.route(`**/api/drafts/${id}`, async (route) => {
    if (route.request().method() !== 'PUT') return route.continue()
    if (saves++ === 0) await route.fetch()
    return route.abort()
  })
  await b.tab.evaluate(() => {
    const notice = document.querySelector('.notice')
    window.notices = []
    new MutationObserver(() => window.notices.push(notice.textContent)).observe(notice, {
      subtree: true,
      childList: true,
      characterData: true,
    })
  })
  await addRuler()
  await b.state('Not saved')
  await b.head('Ruler').press('Alt+Delete')
  await addRuler()
  const looked = b.tab.waitForResponse(`**/api/drafts/${id}`)
  await b.look()
  await looked
  await b.tab.unroute(`**/api/drafts/${id}`)
  await b.state('Draft saved')
  await saved(id).toEqual(['One', 'Two', undefined])
  expect(await b.tab.evaluate(() => window.notices.join(''))).not.toContain('merged')

  const a = await open(id)
  await b.goOffline()
  await b.head('Ruler').press('Alt+Delete')
  await b.append('One', ' by B')
  await a.append('Two', ' by A')
  await saved(id).toEqual(['One', 'Two by A', undefined])
  await b.goOnline()
  await saved(id).toEqual(['One by B', 'Two by A'])
})

it.each([
  [' by Undo, also after a move', false],
  [' from History, also once a new one is begun', true],
])('tells both of a discarded draft, and brings it back%s', async (_name, again) => {
  const after = ['One', again ? 'Two anew' : 'Two']
  const path = `/discarded-${again}/`
  const id = await site.page(path, headings('One', 'Two'))
  const [a, b] = [await open(id), await open(id)]
  await b.append('One', ' by B')
  await b.state('Draft saved')
  await b.goOffline()
  await a.append('Two', ' by A')
  await saved(id).toEqual(['One by B', 'Two by A'])
  await a.command('Discard')
  await a.dialog.getByText(`${b.user.email} has this page open`).waitFor()
  await a.button('Discard', a.dialog).click()
  await a.tab.getByText('You discarded the draft').waitFor()
  if (again) {
    await a.tab.getByLabel('Text', { exact: true }).fill('Two anew')
    await saved(id).toEqual(after)
  } else await site.json('POST', '/move', { from: path, to: '/moved/' })

  await b.goOnline()
  await b.look()
  await b.tab.getByText('The draft was discarded elsewhere').waitFor()
  expect([
    await b.tab.locator('.head').allInnerTexts(),
    await b.tab.getByText('merged in').count(),
  ]).toEqual([after.map((text) => expect.stringMatching(`${text}$`)), 0])
  if (again) {
    await b.button('Open History').click()
    await b.button('Restore this draft').click()
  } else await b.button('Undo').click()
  await saved(id).toEqual(['One by B', again ? 'Two by A' : 'Two'])
  expect(await b.button('Open History').count()).toBe(0)
})

it('takes a draft that the other has published for no discarded one', async () => {
  const id = await site.page('/gone-out/', headings('One', 'Two'))
  const [a, b] = [await open(id), await open(id)]
  await b.append('One', ' by B')
  await b.state('Draft saved')
  await b.goOffline()
  await a.append('Two', ' by A')
  await saved(id).toEqual(['One by B', 'Two by A'])
  await a.button('Publish').click()
  await a.state('Published')
  await b.goOnline()
  await b.look()
  await b.head('Two by A').waitFor()
  expect(await b.button('Open History').count()).toBe(0)
})

it('asks before a draft that someone has scheduled meanwhile is published, put off or discarded', async () => {
  const id = await site.page('/embargo/', headings('One'))
  const [a, b] = [await open(id), await open(id)]
  const work = () => site.json('GET', `/drafts/${id}`)
  await a.append('One', ' under embargo')
  await a.state('Draft saved')
  await b.field('Title').fill('Fixed')
  await b.head('under embargo').waitFor()
  await b.state('Draft saved')
  await b.button('Widen the preview').click()
  await b.command('Discard')
  await b.button('Discard', b.dialog).waitFor()
  const { version } = (await work()).draft
  await site.json('POST', `/drafts/${id}/publish`, { version, at: '2099-01-01T12:00:00Z' })

  for (const begin of [
    () => b.button('Discard', b.dialog).click(),
    () => b.button('Publish').click(),
    () => b.command('Publish later').then(() => b.button('Schedule').click()),
  ]) {
    await begin()
    await b.dialog.getByText(/is scheduled for Jan 1, 2099/).waitFor()
    await b.button('Cancel', b.dialog).click()
    await eventually(() => b.tab.getByRole('dialog').count()).toBe(0)
  }
  await b.tab.getByText('It will be published on').waitFor()
  expect(await work()).toMatchObject({
    page: { rev: 1 },
    draft: { schedule: { at: expect.stringMatching(/^2099/) } },
  })
  await b.button('Publish').click()
  await b.button('Publish now').click()
  await eventually(() => site.text('/embargo/')).toContain('under embargo')
})

it('stops asking for the status while the tab is hidden, and asks at once when it is back', async () => {
  const { tab } = await site.open('')
  await tab.clock.install()
  await tab.goto('/admin/#/status')
  await tab.getByRole('heading', { name: 'Status', exact: true }).waitFor()
  await tab.clock.pauseAt(Date.now() + 60_000)
  let requests = 0
  tab.on('request', (request) => {
    if (request.url().endsWith('/api/status')) requests++
  })
  async function requestsWhile(hidden, ms) {
    await tab.clock.runFor(200)
    await tab.evaluate(() => fetch('/api/session').then(() => {}))
    requests = 0
    await tab.evaluate((value) => {
      Object.defineProperty(document, 'hidden', { value, configurable: true })
      document.dispatchEvent(new Event('visibilitychange'))
    }, hidden)
    await tab.clock.runFor(ms)
    await tab.evaluate(() => fetch('/api/session').then(() => {}))
    return requests
  }
  expect([await requestsWhile(true, 6_000), await requestsWhile(false, 500)]).toEqual([0, 1])
})

it('stops announcing a tab that is hidden or idle, and goes on when its user is back', async () => {
  const id = await site.page('/idle/', headings('One'))
  const { tab } = await site.open('')
  await tab.clock.install()
  let announcements = 0
  tab.on('request', (request) => {
    if (request.method() === 'PUT' && request.url().includes('/presence')) announcements++
  })
  /** How many announcements the next poll makes, once some time has passed. */
  async function after(ms) {
    const before = announcements
    await tab.clock.fastForward(ms)
    await tab.clock.runFor(500)
    await tab.evaluate(() => fetch('/api/session').then(() => {}))
    return announcements - before
  }
  const setHidden = (value) =>
    tab.evaluate(
      (value) => Object.defineProperty(document, 'hidden', { value, configurable: true }),
      value,
    )
  await tab.goto(`/admin/#/pages/${id}`)
  await eventually(() => announcements).toBe(1)
  expect(await after(60_000)).toBe(1)
  await setHidden(true)
  expect(await after(60_000)).toBe(0)
  await setHidden(false)
  expect([await after(300_000), await after(60_000)]).toEqual([0, 0])

  await site.json('PUT', `/drafts/${id}/presence?tab=other`)
  await tab.mouse.move(5, 5)
  await tab.getByText('has this page open too').waitFor({ timeout: 10_000 })
  expect(await after(60_000)).toBe(1)
})
