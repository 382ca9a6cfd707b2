import { readFileSync } from 'node:fs'
import Parser from 'rss-parser'
import { expect, it } from 'vitest'
import { emptySite } from '../support/cli.ts'
import { bundle } from '../support/runtime.ts'

/** No request may leave the worker, so a site that fetched itself would fail. */
const closed = {
  outboundService: () => Promise.reject(new Error('The site has fetched something')),
}
const addressesIn = (markup) =>
  Array.from(markup.matchAll(/ (?:href|src|srcset|poster)="(.*?)"/g), ([, value]) =>
    value.split(', '),
  ).flat()

async function seeded(folder) {
  const site = await emptySite(bundle(`${folder}/index.ts`), closed)
  expect((await site.api('POST', '/import', readFileSync(`${folder}/content.json`))).status).toBe(
    200,
  )
  return site
}

it('has a feed in the example that a parser reads, with whole bodies and absolute URLs', async () => {
  const site = await seeded('site')
  const response = await fetch(`${site.origin}/blog/feed.xml`)
  const feed = await new Parser().parseString(await response.text())
  expect([response.headers.get('Content-Type'), feed.title, feed.link]).toEqual([
    'application/rss+xml; charset=utf-8',
    'Northlight',
    `${site.origin}/blog/`,
  ])
  expect(feed.items.map(({ title, isoDate }) => `${isoDate} ${title}`)).toEqual([
    '2026-05-03T22:00:00.000Z Turning a shade',
    '2026-03-19T23:00:00.000Z A table that comes apart',
    '2026-03-01T23:00:00.000Z Spring care',
  ])
  const bodies = feed.items.map((item) => item['content:encoded']).join('')
  expect(addressesIn(bodies).filter((address) => !address.startsWith(site.origin))).toEqual([])
  for (const part of [
    '<video ',
    'care-sheet.pdf',
    'A question about this?',
    'id="h-wedges"',
    `href="${site.origin}/blog/a-table-that-comes-apart/#h-wedges"`,
    'srcset="http',
  ])
    expect(bodies).toContain(part)

  await site.api('POST', '/move', { from: '/blog/spring-care/', to: '/blog/care/' })
  const moved = (await new Parser().parseURL(`${site.origin}/blog/feed.xml`)).items[2]
  expect([moved.link, moved.guid]).toEqual([`${site.origin}/blog/care/`, feed.items[2].guid])
  expect(await site.text('/blog/spring-care/')).toContain('property="og:image"')
})

it('has a blog, its feed and a form in the starter', async () => {
  const site = await seeded('starters/minimal/site')
  expect((await new Parser().parseURL(`${site.origin}/blog/feed.xml`)).items).toMatchObject([
    { title: 'Hello', contentSnippet: 'This is the first post.' },
  ])
  expect([await site.text('/blog/'), await site.text('/contact/')]).toEqual([
    expect.stringContaining('first post'),
    expect.stringContaining('<form'),
  ])
})

it.each(['rss', 'atom'])(
  "keeps editors' text as text in %s, and restricted text out",
  async (format) => {
    const site = await emptySite(
      bundle({
        contents: `
    import { createWorker, defineTemplate, feed, field } from 'flexedge'
    import { formBlocks } from 'flexedge/modules/forms'
    import { contentRenderer, text } from 'flexedge/uikit'
    export default createWorker({ templates: [defineTemplate({
      name: 'page',
      fields: { content: field.blocks({ renderer: contentRenderer, blocks: [text, ...formBlocks] }) },
      load: (page) => page.children(),
      render: (_page, ctx, pages) => feed(ctx, pages, { format: '${format}' }),
    })] })`,
      }),
    )
    const page = (path, title, html, access) => ({
      path,
      title,
      access,
      template: 'page',
      fields: {
        content: [
          { type: 'text', fields: { html } },
          { type: 'form', fields: { name: 'Form' } },
          { type: 'form-input', depth: 1, fields: { question: 'Name' } },
        ],
      },
    })
    await site.api('POST', '/import', {
      pages: [
        page('/', 'Feed', ''),
        page('/a/', '<b>]]> & \x08"é"', '<p>1 &lt; 2 ]]&gt;\x1b <a href="b">x</a></p>'),
        page('/b/', 'Members', '<p>Secret</p>', ['editor']),
      ],
    })
    const xml = await site.text('/')
    const [first, second] = (await new Parser().parseString(xml)).items
    expect([first.title, first['content:encoded'] ?? first.content, second.title]).toEqual([
      '<b>]]> & "é"',
      `<p>1 &lt; 2 ]]&gt; <a href="${site.origin}/a/b">x</a></p>`,
      'Members',
    ])
    expect(xml).not.toContain('Secret')
  },
)
