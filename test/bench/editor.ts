// How long a key takes to show, in the form and in the preview, on a short and on a long page.

import { launchBrowser, openTab } from '../support/browser.ts'
import { startDevServer } from '../support/dev-server.ts'

const KEYS = 60

/** From each key's event to the end of the frame after it. */
function timeKeys(area) {
  const times = []
  Object.assign(area, { times })
  area.addEventListener('keydown', ({ timeStamp }) =>
    requestAnimationFrame(() => setTimeout(() => times.push(performance.now() - timeStamp))),
  )
}

const server = await startDevServer()
const browser = await launchBrowser()
try {
  const { tab } = await openTab(browser, server.origin, { viewport: { width: 1440, height: 900 } })
  await tab.goto(/Editor +(\S+)/.exec(server.output())[1])
  await tab.getByRole('heading', { name: 'Drafts' }).waitFor()
  const preview = tab.frameLocator('iframe[title=Preview]').frameLocator('iframe:not([inert])')

  for (const blocks of [20, 500]) {
    for (const place of ['preview', 'form']) {
      const content = Array.from({ length: blocks }, (_, index) => ({
        type: 'text',
        fields: { html: `<p>Row ${index}. ${'Some <em>more</em> words. '.repeat(12)}</p>` },
      }))
      const page = { template: 'page', title: place, fields: { content } }
      const { id } = await (await server.api('PUT', `/pages/${place}-${blocks}/`, page)).json()
      await tab.goto(`/admin/#/pages/${id}`)
      await preview.getByRole('heading', { name: place }).waitFor()
      const within = place === 'form' ? tab : preview
      await within.getByText(`Row ${blocks / 2}.`).click()
      // The first save renders the preview anew.
      await tab.keyboard.type('a')
      await tab.waitForTimeout(3_000)
      const area = within.locator('[contenteditable]:focus')
      await area.evaluate(timeKeys)
      await tab.keyboard.type('word '.repeat(KEYS / 5), { delay: 100 })
      const times = (await area.evaluate((each) => each.times)).sort((a, b) => a - b)
      const [median, slow] = [0.5, 0.95].map((share) =>
        times[Math.floor(times.length * share)].toFixed(0),
      )
      console.log(
        `${blocks} blocks, in the ${place}: median ${median} ms, 95th percentile ${slow} ms`,
      )
    }
  }
} finally {
  await Promise.all([browser.close(), server.stop()])
}
