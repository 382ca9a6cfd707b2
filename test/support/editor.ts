import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { launchBrowser, openTab } from './browser.ts'
import { startExample } from './example-server.ts'

export const PASSWORD = 'correct horse battery'

/** Polls until the value is as expected. */
export const eventually = (read) => expect.poll(read, { timeout: 30_000 })

function helpersFor(tab) {
  const button = (name, within = tab) => within.getByRole('button', { name, exact: true })
  const dialog = tab.getByRole('dialog').last()
  const row = (text) => tab.locator('.block', { has: tab.locator('.head', { hasText: text }) })
  return {
    button,
    dialog,
    row,
    head: (text) => row(text).locator('.head'),
    field: (name) => tab.getByLabel(name, { exact: true }),
    state: (text) => tab.locator('.save-state', { hasText: text }).waitFor(),
    preview: tab.frameLocator('iframe[title=Preview]').frameLocator('iframe:not([inert])'),
    /** The rows, such as `1 Card`. */
    outline: () =>
      tab
        .locator('.block')
        .evaluateAll((rows) =>
          rows.map(
            (each) =>
              `${each.style.getPropertyValue('--depth')} ${each.querySelector('strong').textContent}`,
          ),
        ),
    async command(name, opener = button('Page actions')) {
      await opener.click()
      await tab.getByRole('menuitem', { name }).click()
    },
    /** Counts the presses of the mouse from now on, in the preview too. */
    async countClicks() {
      const count = { clicks: 0 }
      const listen = () => addEventListener('pointerdown', () => window.countClick(), true)
      await tab.exposeFunction('countClick', () => count.clicks++)
      await tab.addInitScript(listen)
      for (const frame of tab.frames()) await frame.evaluate(listen)
      return count
    },
    /** For 20 ms after it gets the focus, the text editor may put a moved caret back. No hand is that quick. */
    async clickInto(text) {
      await text.click()
      await tab.evaluate(() => new Promise((done) => setTimeout(done, 30)))
    },
    choose: (name) => dialog.getByRole('option', { name }).first().click(),
  }
}

/** One site and one browser for the tests of a file. */
export function useEditor(startServer = startExample) {
  let browser
  let users = 0
  const site = {
    json: async (...call) => (await site.server.api(...call)).json(),
    text: async (path) => (await site.server.fetch(path)).text(),

    /** Makes a published page, and gives its id. */
    async page(path, content = [], more = {}) {
      await site.json('POST', '/import', {
        lenient: true,
        pages: [{ path, template: 'page', title: path, fields: { content }, ...more }],
      })
      return (await site.json('GET', `/pages${path}`)).id
    },
    /** The types and values of a draft's blocks. */
    draft: async (id) =>
      (await site.json('GET', `/drafts/${id}`)).draft?.content.fields.content?.map(
        ({ type, fields }) => [type, fields],
      ),
    content: async (path) => (await site.json('GET', `/pages${path}`)).fields.content,

    async tab(options) {
      const opened = await openTab(browser, site.server.origin, {
        viewport: { width: 1440, height: 900 },
        ...options,
      })
      return { ...opened, ...helpersFor(opened.tab) }
    },

    /** A tab of a new user, at a page or at another screen. */
    async open(place, role = 'editor', options = {}) {
      const { user, link } = await site.json('POST', '/users', {
        email: `user${++users}@site.test`,
        roles: [role],
      })
      const opened = await site.tab(options)
      await opened.tab.request.post('/api/session/link', {
        data: { secret: link.secret, password: PASSWORD },
      })
      await opened.tab.goto(`/admin/#/${typeof place === 'number' ? `pages/${place}` : place}`)
      await opened.tab.getByRole('heading', { level: 1 }).waitFor()
      return { ...opened, user }
    },
  }
  beforeAll(async () => {
    browser = await launchBrowser()
    site.server = await startServer()
  })
  afterEach(() => Promise.all(browser.contexts().map((context) => context.close())))
  afterAll(() => Promise.all([browser?.close(), site.server?.stop()]))
  return site
}

export const block = (type, depth = 0, fields = {}) => ({ type, depth, fields })

/** `data` has the clipboard's `plain` and `html`, or a JPEG in Base64 as `file`. */
export const paste = (target, data) =>
  target.evaluate((element, { file, ...texts }) => {
    const clipboardData = new DataTransfer()
    for (const [type, text] of Object.entries(texts)) clipboardData.setData(`text/${type}`, text)
    if (file)
      clipboardData.items.add(
        new File([Uint8Array.fromBase64(file)], 'shot.jpg', { type: 'image/jpeg' }),
      )
    element.dispatchEvent(
      new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }),
    )
  }, data)
