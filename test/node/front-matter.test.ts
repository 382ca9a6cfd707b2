import { describe, expect, it } from 'vitest'
import { readFile, readFolder } from '../support/import-folder.ts'

const matter = (lines) => `---\n${lines}\n---\nText`

it.each([
  ['YAML', '---\ntitle: Kiln\ndate: 2021-04-03\ndraft: true\n---\nText'],
  [
    'YAML that says so, with capitals',
    '---yaml\nTitle: Kiln\nDate: 2021-04-03\nDraft: true\n...\nText',
  ],
  [
    'YAML after a comment',
    '<!-- lint -->\n\n---\ntitle: Kiln\ndate: 2021-04-03\ndraft: true\n---\nText',
  ],
  ['TOML', '+++\ntitle = "Kiln"\ndate = 2021-04-03\ndraft = true\n+++\n\nText'],
  ['TOML between dashes', '---toml\ntitle = "Kiln"\ndate = "2021-04-03"\ndraft = true\n---\nText'],
  ["Hugo's JSON", '{\n  "title": "Kiln",\n  "date": "2021-04-03",\n  "draft": true\n}\nText'],
  [
    'JSON between dashes',
    '---json\n{ "title": "Kiln", "date": "2021-04-03", "draft": true }\n---\nText',
  ],
  [
    'JavaScript',
    '---js\nconst title = "Kiln";\nconst date = \'2021-04-03\';\nconst draft = true;\n---\nText',
  ],
  [
    'a JavaScript object',
    '---js\n{\n\ttitle: "Kiln",\n\tdate: "2021-04-03",\n\tdraft: true,\n}\n---\nText',
  ],
  ['bare lines', 'Title: Kiln\nDate: 2021-04-03\nStatus: draft\n\nText'],
])('reads %s', async (_form, text) => {
  expect(await readFile(text)).toMatchObject({
    title: 'Kiln',
    created: '2021-04-03T00:00:00Z',
    status: 'unpublished',
    html: '<p>Text</p>',
    notes: [expect.stringContaining('not public')],
  })
})

it.each([
  ['+++\ndraft = true\n\nText', /without a closing \+\+\+/],
  ['---\n\n# A comment\ndraft: true\n\nText', /without a closing ---/],
  ['+++\ntitle = "A"\ndraft = yes\n+++\n', /line 3/],
  ['---coffee\ndraft: true\n---\n', /"coffee"/],
  [
    '---js\nconst title = "A"\nconst draft = !process.env.LIVE\n---\n',
    /line 3: JavaScript is not run/,
  ],
  ['{\n"title": "A",\n"draft": tru\n}\nText', /line 3/],
  ['---\n- draft\n---\n', /not a list of "name: value" lines/],
])('refuses %j, which as text could publish a draft', (text, message) =>
  expect(readFile(text)).rejects.toThrow(message),
)

it('takes a first line with a colon, and a rule, for text', async () => {
  expect((await readFile('Note: read this\n\nText')).html).toBe('<p>Note: read this</p><p>Text</p>')
  expect((await readFile('---\n\nText')).html).toBe('<hr><p>Text</p>')
})

describe('a draft', () => {
  it.each([
    ...['true', 'yes', 'Yes', 'on', '"true"', '1', 'not yet'].map((value) => `draft: ${value}`),
    ...['false', 'no', '"false"', 'off'].map((value) => `published: ${value}`),
    'draft: true\nstatus: published',
    'publish: false',
    'private: true',
    'password: secret',
    'permalink: false',
    'headless: true',
    'build: { render: link }',
    'visibility: private',
    'eleventyComputed: { permalink: false }',
    'build:\n  render: never',
    'status: draft',
    'status: in progress',
    'expiryDate: 2020-01-01',
    'date: 2999-01-01',
    'date: 2020-01-01\npublishDate: 2999-01-01',
  ])('is marked by %j', async (lines) =>
    expect((await readFile(matter(lines))).status).toBe('unpublished'),
  )

  it.each([
    'draft: false',
    'draft: no',
    'draft:',
    'published: true',
    'published: 2020-01-02',
    'status: new',
    'template: page\ndate: 2999-01-01',
  ])('is not marked by %j', async (lines) =>
    expect((await readFile(matter(lines))).status).toBeUndefined(),
  )

  it('may be any note of a vault in which some ask to be published', async () => {
    const { pages, notes } = await readFolder({ 'a.md': matter('publish: true'), 'b.md': 'B' })
    expect([pages.b.status, notes]).toEqual([
      undefined,
      [expect.stringContaining('without that are published too')],
    ])
  })

  it("may be any page where Hugo's settings cannot be read, whose line is named", async () => {
    const { pages, notes } = await readFolder({
      '../hugo.toml': '[[cascade]]\ndraft = yes',
      'a.md': 'A',
    })
    expect(pages.a.status).toBe('unpublished')
    expect(notes).toContainEqual(expect.stringMatching(/hugo\.toml.*bad settings in line 2/))
  })

  it('does not list its tags', async () => {
    expect(
      (await readFile(matter('draft: true\ntags: [a]'))).needed.map(({ status }) => status),
    ).toEqual([undefined, 'hidden'])
  })

  it('waits for its date, and one that is unlisted is hidden', async () => {
    expect((await readFile(matter('date: 2999-01-01'))).publishAt).toBe('2999-01-01T00:00:00Z')
    expect((await readFile(matter('date: 2999-01-01\ndraft: true'))).publishAt).toBeUndefined()
    expect((await readFile(matter('unlisted: true'))).status).toBe('hidden')
  })

  it.each([
    ['its folder', { '_drafts/a.md': 'A', '_posts/b.md': 'B' }, ['drafts', 'drafts/a']],
    ['its name', { '_a.md': 'A', '_b/c.md': 'C', 'd/_index.md': 'D' }, ['a', 'b', 'b/c']],
    [
      'a cascade',
      { 'a/_index.md': matter('cascade:\n  draft: true'), 'a/b/c.md': 'C', 'ab.md': 'D' },
      ['a', 'a/b', 'a/b/c'],
    ],
    [
      "Eleventy's data",
      {
        'a/a.json': '{"draft":true}',
        'a/b.md': 'B',
        'c.11tydata.json': '{"permalink":false}',
        'c.md': 'C',
        'd.md': 'D',
      },
      ['a', 'a/b', 'c'],
    ],
    [
      '.eleventyignore',
      { '.eleventyignore': '# Ours\nnotes/*.md', 'notes/a.md': 'A' },
      ['notes/a'],
    ],
    [
      "Jekyll's settings",
      {
        '_config.yml':
          'exclude: [a.md]\ncollections:\n  docs:\n    output: true\n  staff:\ndefaults:\n- scope: {path: b}\n  values: {published: false}',
        'a.md': 'A',
        'b/c.md': 'C',
        '_docs/d.md': 'D',
        '_staff/e.md': 'E',
      },
      ['a', 'b', 'b/c', 'staff', 'staff/e'],
    ],
    [
      "MkDocs's settings",
      {
        '../mkdocs.yml': 'x: !!python/name:a.b\ndraft_docs: |\n  *_wip.md\n  !b_wip.md',
        'a_wip.md': 'A',
        'b_wip.md': 'B',
        'c/.meta.yml': 'draft: true',
        'c/d.md': 'D',
      },
      ['a_wip', 'c', 'c/d'],
    ],
    [
      'a file that may say so and cannot be read',
      { 'a/.meta.yml': 'draft: [', 'a/b.md': 'B', 'c/.meta.yml': 'x: [', 'c/d.md': 'D' },
      ['a', 'a/b'],
    ],
    [
      '.eleventyignore with carriage returns',
      { '.eleventyignore': 'c.md\ra.md\r', 'a.md': 'A', 'b.md': 'B' },
      ['a'],
    ],
    [
      '.eleventyignore beside the folder',
      { '../.eleventyignore': 'content/a.md', 'a.md': 'A', 'b.md': 'B' },
      ['a'],
    ],
    [
      "GitBook's summary",
      { 'SUMMARY.md': '1. [A](a.md)', 'README.md': 'R', 'a.md': 'A' },
      ['summary'],
    ],
    ["Hugo's bundles", { '_index.md': '', 'a/index.md': 'A', 'a/part.md': 'P' }, ['a/part']],
    ['its index', { 'a/index.md': matter('draft: true'), 'a/part.md': 'P' }, ['a', 'a/part']],
    [
      "Hugo's settings",
      {
        '../hugo.toml': '[[cascade]]\ndraft = true\n[cascade._target]\npath = "/a/**"',
        'a/b.md': 'B',
        'c.md': 'C',
      },
      ['a', 'a/b'],
    ],
    [
      'alternatives in braces',
      {
        '../hugo.toml': '[[cascade]]\ndraft = true\n[cascade._target]\npath = "{/a,/b/**,/e}"',
        'a/x.md': 'A',
        'b/c/x.md': 'B',
        'd/a/x.md': 'D',
        'e.md': 'E',
      },
      ['a', 'a/x', 'b', 'b/c', 'b/c/x', 'e'],
    ],
    [
      'a class of characters',
      {
        '../mkdocs.yml': 'draft_docs: |\n  wip[0-9].md',
        'a/WIP1.md': 'A',
        'wip2.md': 'B',
        'wipe.md': 'C',
      },
      ['a/wip1', 'wip2'],
    ],
    [
      'a class of characters in code',
      {
        '../.vitepress/config.ts': "export default { srcExclude: ['**/wip[0-9].md', '**/b.md'] }",
        'wip1.md': 'A',
        'b.md': 'B',
        'c.md': 'C',
      },
      ['b', 'wip1'],
    ],
    [
      'names with brackets, which still mean themselves',
      {
        'SUMMARY.md': '- [A](a[1].md)\n- [B](b[2-3]/c.md)',
        'a[1].md': 'A',
        'a1.md': 'Not listed',
        'b[2-3]/.meta.yml': 'draft: true',
        'b[2-3]/c.md': 'C',
      },
      ['a1', 'b-2-3', 'b-2-3/c', 'summary'],
    ],
    [
      "Jekyll's own rules",
      {
        '_config.yml': 'include: [_pages]',
        '_private/a.md': 'A',
        '_pages/b.md': 'B',
        '_posts/c.md': 'C',
        '_posts/x/2020-01-02-d.md': 'D',
        'vendor/e.md': 'E',
      },
      ['posts/c', 'private', 'private/a', 'vendor', 'vendor/e'],
    ],
    [
      'plain values in code',
      {
        '../.vitepress/config.ts': "export default { srcExclude: ['**/TODO.md'] }",
        'TODO.md': 'T',
        'a/a.11tydata.js': 'export default { draft: true }',
        'a/b.md': 'B',
        'c.md': 'C',
      },
      ['a', 'a/b', 'todo'],
    ],
    [
      'the lack of a key that others have',
      { 'a.md': matter('dg-publish: true'), 'b.md': 'B' },
      ['b'],
    ],
    [
      "mdBook's summary",
      { 'SUMMARY.md': '- [A](a.md)', 'a.md': 'A', 'b.md': 'B' },
      ['b', 'summary'],
    ],
  ])('is marked by %s', async (_way, files, drafts) => {
    const { pages } = await readFolder(files)
    expect(
      Object.keys(pages)
        .filter((path) => pages[path].status === 'unpublished')
        .sort(),
    ).toEqual(drafts)
  })
})

it('keeps the spelling of text', async () => {
  for (const text of ['1.10', '007', 'true', '1e3', '12345678901234567890', '2020-01-01']) {
    const page = await readFile(matter(`title: ${text}\nbyline: ${text}`))
    expect([page.title, page.fields.byline]).toEqual([text, text])
  }
})

it.each([
  ['created: 2020-07-02 10:00:00 +0200', { created: '2020-07-02T08:00:00Z' }],
  [
    'date: 2020-07-02 10:00:00 +0200\nlastmod: 2020-08-01',
    { created: '2020-07-02T08:00:00Z', modified: '2020-08-01T00:00:00Z' },
  ],
  [
    "pubDate: 'Jul 08 2022'\nupdatedDate: 9 July 2022",
    { created: '2022-07-08T00:00:00Z', modified: '2022-07-09T00:00:00Z' },
  ],
  [
    'date:\n  created: 2023-01-02\n  updated: 2023-02-03',
    { created: '2023-01-02T00:00:00Z', modified: '2023-02-03T00:00:00Z', notes: [] },
  ],
  ['title: A', { created: '2019-06-01T00:00:00Z' }],
  [
    'date: Last Modified',
    { created: '2019-06-01T00:00:00Z', notes: [expect.stringMatching(/:2: "date" .* no date/)] },
  ],
])('has the dates of %j', async (lines, expected) =>
  expect(await readFile(matter(lines), '2019-06-01-fair.md')).toMatchObject(expected),
)

it("keeps a day in UTC and on the site, and takes a time for the site's", async () => {
  const created = async (date, timeZone) =>
    (await readFile(matter(`date: ${date}`), 'a.md', { timeZone })).created
  expect([
    await created('2020-01-02', 'Europe/Berlin'),
    await created('2020-01-02', 'America/New_York'),
    await created('2020-01-02 10:00', 'Europe/Berlin'),
  ]).toEqual(['2020-01-02T00:00:00Z', '2020-01-02T05:00:00Z', '2020-01-02T09:00:00Z'])
})

it('maps the usual keys by default, and others by an option', async () => {
  const text = matter(
    'title: Mugs\ndescription: How\nslug: mugs\naliases: [/cups/, old, /api/x, Other Name]\nweight: 2\ntags: [C, C++, "#C#"]\nimage: /dot.png\nauthor: A\nlayout: x\nstatus: in progress\ntoc: true',
  )
  const page = await readFile(text, 'post-17.md', { keys: ['author:byline,layout:', 'status:'] })
  expect(page).toMatchObject({
    path: '/x/mugs/',
    status: undefined,
    sort: 2,
    redirects: ['/cups/', '/x/old'],
    fields: {
      summary: 'How',
      byline: 'A',
      tags: ['/x/tags/c/', '/x/tags/c-plus-plus/', '/x/tags/c-sharp/'],
      socialImage: { id: expect.any(String) },
    },
    notes: [
      expect.stringContaining(':5: Aliases that are titles'),
      expect.stringContaining('/api/x is not redirected'),
      expect.stringContaining(':12: "toc"'),
    ],
  })
  expect(page.needed.slice(0, 2)).toEqual([
    { path: '/x/tags/', template: 'page', title: 'Tags' },
    { path: '/x/tags/c/', template: 'tag', title: 'C' },
  ])
})

it("redirects the address of a Jekyll post, by the site's pattern", async () => {
  const post = { '_posts/2020-01-02-fair.md': matter('categories: news clay\ntags: a b') }
  const pageOf = async (more) =>
    (await readFolder({ ...post, ...more })).pages['posts/2020-01-02-fair']
  expect(await pageOf({})).toMatchObject({
    title: 'Fair',
    redirects: ['/news/clay/2020/01/02/fair.html'],
    fields: { tags: { length: 4 } },
  })
  expect((await pageOf({ '_config.yml': 'permalink: /blog/:year/:title/' })).redirects).toEqual([
    '/blog/2020/fair/',
  ])
})

it('keeps the name of a page that is there, and does not take that of another', async () => {
  const files = {
    'a.md': matter('slug: b'),
    'c.md': matter('slug: a'),
    'd/index.md': matter('slug: e'),
    'd/f.md': 'F',
  }
  const names = async (some, taken) =>
    Object.keys((await readFolder(some, { taken })).pages).slice(1)
  expect(await names(files, [])).toEqual(['b', 'a', 'e', 'e/f'])
  expect(await names(files, ['/x/a/', '/x/b/', '/x/e/'])).toEqual(['b', 'a', 'e', 'e/f'])
  expect(await names({ 'a.md': files['a.md'] }, ['/x/a/'])).toEqual(['a'])
})

it('orders and names pages by a table of contents', async () => {
  const order = async (files) =>
    Object.entries((await readFolder({ 'a.md': 'A', 'g/b.md': 'B', ...files })).pages)
      .slice(1)
      .map(([path, { title, sort }]) => `${path} ${title} ${sort}`)
  expect(await order({ '../mkdocs.yml': 'nav:\n- Guide:\n  - Bee: g/b.md\n- a.md' })).toEqual([
    'a A 1',
    'g G 0',
    'g/b Bee 0',
  ])
  expect(await order({ 'g/_category_.json': '{ "label": "Guide", "position": 2 }' })).toEqual([
    'a A undefined',
    'g Guide 2',
    'g/b B undefined',
  ])
})

it('leaves out and names data, and translations into a language that the site lacks', async () => {
  const files = {
    'p/posts.json': '{ "layout": "post" }',
    'p/a.md': 'A',
    'shop/_index.md': '# Shop',
    'shop/_index.de.md': 'Laden',
    'node.js.md': 'N',
  }
  const { pages, notes } = await readFolder(files)
  expect(Object.keys(pages).sort()).toEqual(['', 'node.js', 'p', 'p/a', 'shop'])
  expect(notes).toEqual([
    expect.stringMatching(/posts.json: It is data/),
    expect.stringMatching(/_index.de.md: It is a translation/),
  ])
  expect((await readFolder(files, { taken: ['/x/shop/index.de/'] })).pages).toHaveProperty([
    'shop/index.de',
  ])
})

it('gives another name to a page at a path that the site keeps', async () => {
  const { pages, notes } = await readFolder({ 'api/a.md': 'A', 'b.md': '[A](/api/a)' }, { at: '/' })
  expect([pages.b.html, notes]).toEqual([
    expect.stringContaining('href="/api-2/a/"'),
    [expect.stringContaining('its page is /api-2/')],
  ])
})
