/** What every starter must pass, whichever way it is served. */
import { gzipSync } from 'node:zlib'
import { HtmlValidate } from 'html-validate'
import { Parser } from 'htmlparser2'
import { axeFindings, openTab } from './browser.ts'

export const MISSING_PAGE = '/no-such-page/'

/** The ids in a page or a sitemap, and the addresses that it names. */
function readMarkup(markup) {
  const ids = new Set()
  const links = []
  let isInLoc = false
  new Parser({
    onopentag(name, { id, href, src, property, content }) {
      if (id) ids.add(id)
      links.push(href ?? src ?? (property === 'og:image' ? content : ''))
      isInLoc = name === 'loc'
    },
    ontext(text) {
      if (isInLoc) links[links.length - 1] += text
    },
    onclosetag() {
      isInLoc = false
    },
  }).end(markup)
  return { ids, links: links.filter(Boolean) }
}

/**
 * Follows every link from the home page, the sitemap and `others`. Returns the HTML pages, and what is wrong.
 * `validates` chooses the pages whose HTML is validated, which takes most of the time.
 */
export async function crawl(origin, others = [], { validates = (_url) => true, rules = {} } = {}) {
  const validator = new HtmlValidate({
    extends: ['html-validate:recommended'],
    rules: { 'long-title': 'off', ...rules },
  })
  const urls = new Set(['/', '/sitemap.xml', '/sitemap.xml?human', MISSING_PAGE, ...others])
  const pages = []
  const findings = []
  const idsAt = new Map()
  const fragments = []
  for (const url of urls) {
    const response = await fetch(origin + url, { redirect: 'manual' })
    const body = await response.text()
    if (response.status !== (url === MISSING_PAGE ? 404 : 200))
      findings.push(`${url} answers ${response.status}`)
    const type = response.headers.get('Content-Type') ?? ''
    if (url.startsWith('/admin/') || !/html|xml$|xml;/.test(type)) continue
    const { ids, links } = readMarkup(body)
    idsAt.set(url, ids)
    // An error page's canonical link is to itself.
    for (const link of response.ok ? links : []) {
      const target = URL.parse(link, origin + url)
      if (target?.origin !== origin) continue
      // An image's original stands for its sizes, which are slow to make.
      const path = (target.pathname + target.search).replace(/(?<=^\/media\/[^/]+)\/.*/, '')
      urls.add(path)
      if (target.hash) fragments.push([url, path, decodeURIComponent(target.hash.slice(1))])
    }
    if (!type.startsWith('text/html')) continue
    pages.push(url)
    if (!validates(url)) continue
    for (const { messages } of (await validator.validateString(body)).results)
      findings.push(...messages.map((each) => `${url}: ${each.message} at ${each.selector}`))
  }
  for (const [url, path, id] of fragments)
    if (id !== 'top' && idsAt.get(path)?.has(id) === false)
      findings.push(`${url}: ${path}#${id} leads to nothing`)
  return { pages, findings }
}

/** Runs axe on each page, light at a desktop's width and dark at a phone's, and notes what else goes wrong. */
export async function browse(browser, origin, pages) {
  const findings = []
  for (const [colorScheme, width] of [
    ['light', 1280],
    ['dark', 360],
  ]) {
    const viewport = { width, height: 800 }
    const { tab, errors, foreign } = await openTab(browser, origin, { colorScheme, viewport })
    for (const url of pages) {
      await tab.goto(url)
      const found = await axeFindings(tab)
      if (await tab.evaluate(() => document.documentElement.scrollWidth > innerWidth))
        found.push('wider than the window')
      found.push(...errors.splice(0).filter((error) => url !== MISSING_PAGE || !/404/.test(error)))
      found.push(...foreign.splice(0).map((each) => `loads ${each}`))
      findings.push(...found.map((each) => `${url} (${colorScheme}): ${each}`))
    }
    await tab.context().close()
  }
  return findings
}

/** The gzipped bytes of the styles and the scripts that a page loads, inline ones too. */
export async function weigh(browser, origin, url = '/') {
  const { tab } = await openTab(browser, origin)
  const bodies = { stylesheet: [], script: [] }
  tab.on('response', (response) => bodies[response.request().resourceType()]?.push(response.body()))
  await tab.goto(url, { waitUntil: 'networkidle' })
  const total = async (kind, inline) =>
    [
      ...(await Promise.all(bodies[kind])),
      (await tab.locator(inline).allTextContents()).join(''),
    ].reduce((sum, body) => sum + gzipSync(body).length, 0)
  const weights = {
    css: await total('stylesheet', 'style'),
    script: await total('script', 'script:not([type="application/ld+json"])'),
  }
  await tab.context().close()
  return weights
}
