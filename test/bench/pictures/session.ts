import { openTab } from '../../support/browser.ts'

const cookies = new WeakMap()

/** Returns a tab in which an editor is signed in, and what pictures need to work it. */
export async function openEditor(browser, site, options) {
  const json = async (...call) => (await site.api(...call)).json()
  const { tab } = await openTab(browser, site.origin, {
    storageState: cookies.get(site),
    ...options,
  })
  if (!cookies.has(site)) {
    const { link } = await json('POST', '/users?silent=true', {
      name: 'Ines',
      email: 'editor@example.com',
      roles: ['editor'],
    })
    await tab.request.post('/api/session/link', {
      data: { secret: link.secret, password: crypto.randomUUID() },
    })
    cookies.set(site, await tab.context().storageState())
  }
  return {
    tab,
    json,
    dialog: tab.getByRole('dialog').last(),
    preview: tab.frameLocator('iframe[title=Preview]').frameLocator('iframe:not([inert])'),
    button: (name) => tab.getByRole('button', { name, exact: true }),
    /** Opens the page at `path`, or another of its screens. */
    async open(path, screen = 'pages') {
      await tab.goto(`/admin/#/${screen}/${(await json('GET', `/pages${path}`)).id}`)
      await tab.getByRole('heading', { level: 1 }).waitFor()
    },
    async command(name) {
      await tab.getByRole('button', { name: 'Page actions' }).click()
      await tab.getByRole('menuitem', { name }).click()
    },
  }
}
