// test/package/starters.test.ts installs each from the package, and has a browser look at every page.
import { readFileSync } from 'node:fs'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { startBuiltSite } from '../support/built-site.ts'
import { spawnCli } from '../support/cli.ts'
import { crawl, MISSING_PAGE } from '../support/site-audit.ts'

describe.each(['studio', 'blog', 'docs'])('the %s starter', (name) => {
  const folder = `starters/${name}/site`
  let site
  beforeAll(async () => {
    site = await startBuiltSite(folder)
  })
  afterAll(() => site?.stop())

  async function expectToBeSound() {
    const { pages, findings } = await crawl(site.origin, ['/robots.txt', '/search/?q=the'])
    expect(findings).toEqual([])
    expect((await spawnCli(['check'], site.origin).done).out).toContain('Problems: 0')
    expect(site.output()).toBe('')
    return pages
  }

  it('has samples that search finds, each with a card for social networks', async () => {
    for (const url of await expectToBeSound())
      expect(await site.text(url), url).toMatch(/"og:image" content="[^"]*\.(?:jpg|png|webp)/)
    const { path, title } = JSON.parse(
      readFileSync(`${folder}/samples.json`, 'utf8'),
    ).pages.findLast(({ path }) => /^\/[a-z].*\/.*\/$/.test(path))
    const [results] = /<main.*<\/main>/s.exec(
      await site.text(`/search/?${new URLSearchParams({ q: title })}`),
    )
    expect(results).toContain(`href="${path}"`)
  })

  it('is whole once its samples are removed, after an edit of its home page and its menu', async () => {
    const json = async (...call) => (await site.api(...call)).json()
    for (const path of ['/', '/_menu/']) await json('PATCH', `/pages${path}`, { title: 'Mine' })
    const { deleted, kept } = await json('GET', '/seed/samples')
    expect([deleted.length > 4, kept.length]).toEqual([true, 2])
    while ((await json('DELETE', '/seed/samples')).remaining > 0);
    const { content: links } = (await json('GET', '/pages/_menu/')).fields
    expect(links.filter(({ fields }) => !fields.page && !fields.url && !fields.text)).toEqual([])
    expect((await site.fetch(deleted[0].path)).status).toBe(404)
    expect(await expectToBeSound()).toContain('/')
    expect(await site.text(MISSING_PAGE)).toContain('<footer')
    expect(await site.text('/robots.txt')).toContain(`Sitemap: ${site.origin}/sitemap.xml`)
  })

  it("shows the owner's name, logo, accent colour and font", async () => {
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>'
    const logo = await (await site.api('POST', '/media?name=logo.svg', svg)).json()
    const { templates } = await (await site.api('GET', '/schema')).json()
    const { options } = templates
      .find(({ name }) => name === '_settings')
      .fields.find(({ name }) => name === 'font')
    const fields = { name: 'Oak & <Elm>', logo, accent: '#12AB34', font: options.at(-1).key }
    const saved = await site.api('PUT', '/pages/_settings/', {
      template: '_settings',
      title: 'S',
      fields,
    })
    expect(saved.status).toBe(200)
    const home = await site.text('/')
    for (const part of ['Oak &amp; &lt;Elm&gt;', logo.id, '#12ab34', `"${fields.font}"`])
      expect(home).toContain(part)
    expect(home).not.toContain('<Elm>')
  })
})
