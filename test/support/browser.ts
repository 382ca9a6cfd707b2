import { existsSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

/** The headless shell comes first: it lacks the browser's windows, and takes half the time. */
const NAMES = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
]

/** No tab lives long enough for the optimising compilers to pay, or for its heap to grow by itself. */
const V8_FLAGS = '--js-flags=--no-opt --no-maglev --min-semi-space-size=16'

export function launchBrowser() {
  const onPath = NAMES.flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  )
  const executablePath = process.env.CHROMIUM_PATH ?? onPath.find((path) => existsSync(path))
  if (!executablePath) throw new Error('No Chromium on PATH. Install it, or set CHROMIUM_PATH.')
  return chromium.launch({ executablePath, args: ['--disable-quic', V8_FLAGS] })
}

/** Brings out a test that goes on before the browser has its answer, as it would on a busy machine. */
async function delayAnswers(tab, latency) {
  const devtools = await tab.context().newCDPSession(tab)
  await devtools.send('Network.enable')
  await devtools.send('Network.emulateNetworkConditions', {
    latency,
    offline: false,
    downloadThroughput: -1,
    uploadThroughput: -1,
  })
}

/** A tab that collects console errors, and may reach only the given origin, and any in `others`. */
export async function openTab(browser, origin, { others = [], ...options } = {}) {
  const context = await browser.newContext({
    baseURL: origin,
    viewport: { width: 1280, height: 800 },
    // The local runtime would compress each script and stylesheet for each tab.
    extraHTTPHeaders: { 'Accept-Encoding': 'identity' },
    ...options,
  })
  const foreign = []
  // Playwright lets through what a pattern does not match, at less cost than asking a function.
  const allowed = [origin, ...others].map(RegExp.escape).join('|')
  await context.route(new RegExp(`^(?!(${allowed})/)`), (route) => {
    foreign.push(route.request().url())
    return route.fulfill({ status: 204 })
  })
  const tab = await context.newPage()
  tab.setDefaultTimeout(60_000)
  if (process.env.BROWSER_LATENCY) await delayAnswers(tab, Number(process.env.BROWSER_LATENCY))
  const errors = []
  tab.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  tab.on('pageerror', (error) => errors.push(error.message))
  return { tab, errors, foreign }
}

const AXE = readFileSync('node_modules/axe-core/axe.min.js', 'utf8')

export async function axeFindings(tab) {
  if (!(await tab.evaluate(() => 'axe' in globalThis))) await tab.evaluate(AXE)
  return tab.evaluate(async () => {
    // Describing and sending all that has passed would take longer than the checks.
    const { violations } = await globalThis.axe.run({ iframes: false, resultTypes: ['violations'] })
    return violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id}: ${target}`))
  })
}
