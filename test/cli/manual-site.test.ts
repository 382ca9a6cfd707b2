// The site that `npm run manual` serves. It is also the Markdown importer's largest real source.
import { globSync, readFileSync } from 'node:fs'
import { afterAll, beforeAll, expect, it, vi } from 'vitest'
import { makeManualSite } from '../../scripts/docs/site.ts'
import { startBuiltSite } from '../support/built-site.ts'
import { crawl } from '../support/site-audit.ts'

const files = [...globSync('**/*.md', { cwd: 'docs' }), 'CONTRIBUTING.md', 'SECURITY.md']
const urlOf = (file) =>
  `/${file
    .toLowerCase()
    .replace(/readme\.md$/, '')
    .replace(/\.md$/, '/')}`
const linksIn = (markup) => Array.from(markup.matchAll(/<a href="([^"]*)"/g), ([, url]) => url)

let site
let report
let progress
beforeAll(async () => {
  const spies = ['log', 'error'].map((name) => vi.spyOn(console, name).mockReturnValue())
  site = await startBuiltSite('starters/docs/site', { edit: makeManualSite })
  ;[report, progress] = spies.map(({ mock }) => mock.calls.join('\n'))
  for (const spy of spies) spy.mockRestore()
})
afterAll(() => site?.stop())

it('imports the manual without a loss', () => {
  expect(progress).not.toContain('Could not load')
  expect(report.split('\n')).toEqual([
    expect.stringMatching(`^Pages: ${files.length} created`),
    expect.stringContaining('flexedge undo'),
  ])
})

it('serves every page, with no dead link, fragment or picture', async () => {
  // These have a diff, pictures, and ids with dots.
  const validates = (url) => ['/tutorial/', '/editors/', '/reference/context/'].includes(url)
  // HTML allows ids such as `h-ctx.find`, and in a diff a trailing space is content.
  const rules = { 'valid-id': ['error', { relaxed: true }], 'no-trailing-whitespace': 'off' }
  const { pages, findings } = await crawl(site.origin, [], { validates, rules })
  expect(findings).toEqual([])
  expect(pages).toEqual(expect.arrayContaining(files.map(urlOf)))
  expect(site.output()).toBe('')
})

it('orders the sidebar as the indexes order their links', async () => {
  const links = linksIn(/<nav class="tree".*?<\/nav>/s.exec(await site.text('/guides/'))[0])
  expect(links.filter((url) => /^\/[^/]+\/$/.test(url)).join(' ')).toBe(
    '/tutorial/ /guides/ /reference/ /editors/ /upgrading/ /performance/ /internals/ /contributing/ /security/',
  )
  const listed = readFileSync('docs/guides/README.md', 'utf8').matchAll(/\(([\w-]+)\.md\)/g)
  expect(links.filter((url) => /^\/guides\/./.test(url))).toEqual([
    ...new Set(Array.from(listed, ([, name]) => `/guides/${name}/`)),
  ])
})

it('gives a long reference page a nested table of contents, coloured code and no markers', async () => {
  const page = await site.text('/reference/http-api/')
  expect(page).toMatch(/<div class="long">.*?<\/a><ol><li><a href="#h-/)
  expect(page).toContain('/api<wbr>/pages')
  expect(page).toContain('class="hljs-string"')
  expect(page).not.toMatch(/(?:<|&lt;)!-- (?:routes|end)/)
})

it('finds an export by its name', async () => {
  const [results] = /<main.*<\/main>/s.exec(await site.text('/search/?q=defineBlock'))
  expect(linksIn(results)).toContain('/reference/blocks/')
})
