import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import * as blocks from 'flexedge/blocks'
import { expect, it, onTestFinished } from 'vitest'
import { filesIn } from '../../src/cli/files.ts'
import { compiled } from '../support/cli.ts'
import { blocksOf, filesOf } from '../support/docs.ts'
import { pdf } from '../support/files.ts'
import { bundle, startWorker, TOKEN } from '../support/runtime.ts'

it('has no link that is dead in the installed package', () => {
  const shipped = [
    'README.md',
    'LICENSE',
    ...JSON.parse(readFileSync('package.json', 'utf8')).files,
  ]
  const prose = (file) => readFileSync(file, 'utf8').replace(/```.*?```/gs, '')
  const anchorsOf = (file) =>
    Array.from(prose(file).matchAll(/^#+ (.*)/gm), ([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const pages = [
    'README.md',
    ...readdirSync('starters').map((name) => `starters/${name}/README.md`),
    ...filesIn('docs')
      .filter((file) => file.endsWith('.md'))
      .map((file) => `docs/${file}`),
  ]
  const links = pages.flatMap((page) =>
    Array.from(
      prose(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
      ([link, path, anchor]) => ({
        page,
        link,
        anchor,
        file: path ? join(dirname(page), path) : page,
      }),
    ),
  )
  const isAlive = ({ file, anchor }) =>
    shipped.some((entry) => `${file}/`.startsWith(`${entry}/`)) &&
    existsSync(file) &&
    (!anchor || anchorsOf(file).includes(anchor))
  expect(links.length).toBeGreaterThan(150)
  expect(links.filter((link) => !isAlive(link)).map(({ page, link }) => page + link)).toEqual([])
})

it("names each of the stylesheet's properties, and each block", () => {
  const tokens = readFileSync('blocks/styles/tokens.css', 'utf8').match(/--fx-[\w-]+(?=:)/g)
  const named = (page) => readFileSync(`docs/${page}.md`, 'utf8').match(/(?<=`)[\w-]+(?=[`(])/g)
  expect(named('design')).toEqual(expect.arrayContaining(tokens))
  expect(named('blocks')).toEqual(
    expect.arrayContaining(Object.keys(blocks).filter((name) => name !== 'asciiNames')),
  )
})

it('has recipes that compile, and make a site that does what they say', async () => {
  const preamble = `import { createWorker, defineTemplate, field } from 'flexedge'\nimport { contentRenderer, text } from 'flexedge/blocks'\n`
  const folder = compiled({
    ...filesOf('recipes'),
    ...filesOf('search'),
    ...filesOf('design'),
    'library.ts': blocksOf('blocks', 'ts')[0],
    'forms.ts': preamble + blocksOf('forms', 'ts')[0],
    'languages.ts': blocksOf('languages', 'ts')[0],
    'members.ts': blocksOf('members', 'ts').join(''),
  })
  await import(`data:text/javascript,${encodeURIComponent(bundle(join(folder, 'button.test.ts')))}`)

  const site = await startWorker(bundle(join(folder, 'index.ts')))
  onTestFinished(site.stop)
  const handout = await (await site.api('POST', '/media?name=a.pdf', pdf())).json()
  const content = [{ type: 'text', fields: { html: '<p>First words</p>' } }]
  const tomorrow = new Date(Date.now() + 86_400_000).toISOString()
  const pages = [
    ['/', 'page'],
    ['/_settings/', '_settings', { name: 'Studio', phone: '555' }],
    ['/blog/', 'blog'],
    ['/blog/old/', 'post', { date: '2026-01-31', content }],
    ['/blog/future/', 'post', { date: '2999-01-01' }],
    ['/events/', 'events'],
    ['/events/past/', 'event', { starts: '2026-01-01' }],
    ['/events/next/', 'event', { starts: tomorrow }],
    ['/lesson/', 'lesson', { attachments: [handout] }, 1],
    ['/quote/', 'quote'],
    ['/landing/', 'landing', { content }],
  ].map(([path, template, fields, version]) => ({ path, template, title: path, fields, version }))
  expect(await (await site.api('POST', '/import', { pages })).json()).toMatchObject({
    created: pages.length,
  })

  expect(await site.text('/blog/')).toMatch(
    /<title>\/blog\/ · Studio(?!.*future).*First words.*555/s,
  )
  expect(await site.text('/blog/old/')).toMatch(/BlogPosting.*January 31, 2026/s)
  expect(await site.text('/blog/feed.xml')).toContain('<pubDate>Sat, 31 Jan 2026 05:00:00 GMT')
  expect(await site.text('/events/')).toMatch(/^<p>\/events\/next\/: [^<]*<\/p>$/)
  expect(await site.text('/landing/')).toMatch(
    /^<!DOCTYPE html><html lang="en"><head><title>.*<main class="wide"><p>First words/s,
  )
  expect((await fetch(site.origin + handout.url)).status).toBe(403)
  const quote = await fetch(`${site.origin}/quote/`, {
    method: 'POST',
    body: new URLSearchParams({ metres: '2' }),
  })
  expect(await quote.text()).toContain('<output>240')

  const allowed = async (Origin, method, headers) => {
    const response = await fetch(`${site.origin}/api/pages/`, {
      method,
      headers: { Origin, ...headers },
    })
    return [
      response.status,
      response.headers.get('Access-Control-Allow-Origin'),
      response.headers.get('Cache-Control'),
    ]
  }
  const [tools, token] = ['https://tools.example.com', { Authorization: `Bearer ${TOKEN}` }]
  expect([
    await allowed(tools, 'OPTIONS', { 'Access-Control-Request-Method': 'PUT' }),
    await allowed(tools, 'GET', token),
    await allowed('https://other.example', 'GET', token),
  ]).toEqual([
    [204, tools, 'no-store'],
    [200, tools, 'no-store'],
    [200, null, 'no-store'],
  ])
  expect(await (await site.api('GET', '/check/code')).json()).toMatchObject({ warnings: [] })
})
