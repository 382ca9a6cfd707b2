import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { visibleText } from '../../src/core/markup/text-index.ts'
import { identify } from '../../src/core/media/identify.ts'
import { emptySite, folderWith, generatedSite, spawnCli } from '../support/cli.ts'
import { png } from '../support/images.ts'
import { blog, exportOf, WORDPRESS } from '../support/wordpress.ts'

const [SMALL, LARGE] = [await png(2, 2), await png(3, 3)]
const EXPORT = `${WORDPRESS}/export.xml`
const block = (name, html = '', attributes = {}) =>
  `<!-- wp:${name} ${JSON.stringify(attributes)} -->${html}<!-- /wp:${name} -->`
const fileWith = (items, url) =>
  join(folderWith({ 'export.xml': exportOf(items, url) }), 'export.xml')
const typesOf = ({ fields }) =>
  fields.content.map(({ type, depth }) => '-'.repeat(depth) + type).join(' ')

/** The status and the path at which an old address ends. */
async function arrival(site, address) {
  const { pathname, search } = new URL(address, site.origin)
  const { status, url } = await fetch(site.origin + pathname + search)
  return [status, decodeURI(new URL(url).pathname)]
}

it('carries over all that the export has, and names the rest', async () => {
  const site = await generatedSite(EXPORT)
  const { images, notes } = await site.result('import', EXPORT, '--batch', '5')
  const { pages } = await site.json('GET', '/export')
  const byId = (id) => pages.find((page) => page.id === id)
  const pageOf = (id) => {
    const { title, date, dateGmt } = blog.items.find((item) => item.id === id)
    return pages.find(
      (page) => page.title === title && page.created === `${(dateGmt ?? date).replace(' ', 'T')}Z`,
    )
  }
  const { media } = await site.json('GET', '/media')
  const mediaIds = {}
  for (const { id, file, alt, url } of blog.media) {
    const hash = file.endsWith('.pdf')
      ? media.find(({ name }) => name === 'tide-table.pdf').id
      : await identify(readFileSync(`${WORDPRESS}/uploads/${file}`))
    mediaIds[id] = hash
    expect(media.find((each) => each.id === hash)).toMatchObject({ alt })
    expect(await arrival(site, url)).toEqual([200, expect.stringContaining(hash)])
  }
  expect(images).toBe(blog.media.length)

  const lineage = (page) =>
    page.path === '/category/'
      ? []
      : [
          ...lineage(pages.find(({ path }) => path === page.path.replace(/[^/]+\/$/, ''))),
          page.title,
        ]
  for (const item of blog.items) {
    const page = pageOf(item.id)
    if (item.status === 'trash') {
      expect(page).toBeUndefined()
      continue
    }
    const {
      author,
      categories = [],
      tags = [],
      featuredImage,
      excerpt = '',
      content = [],
    } = page.fields
    expect([
      byId(author).title,
      categories.map((id) => lineage(byId(id)).join(' > ')).sort(),
      tags.map((id) => byId(id).title).sort(),
      featuredImage?.id,
      excerpt,
    ]).toEqual([
      blog.authors.find(({ login }) => login === item.author).name,
      item.categories ?? [],
      item.tags?.toSorted() ?? [],
      mediaIds[item.featuredImage],
      item.excerpt,
    ])
    if (item.type === 'page')
      expect([page.path, page.sort]).toEqual([new URL(item.permalink).pathname, item.order])

    const texts = content.flatMap(
      ({ fields: { text, html, code, url, title, caption, source } }) => [
        text,
        code,
        title && url,
        title,
        visibleText(html ?? caption ?? source ?? ''),
      ],
    )
    expect(texts.join('').replace(/\s/g, ''), item.title).toBe(
      (item.textAsTyped ?? item.text).replace(/\s/g, ''),
    )
    const json = JSON.stringify(content).replaceAll('\\"', '"')
    expect(
      Array.from(json.matchAll(/(?:src="(?:\/media\/)?|"image":\{"id":")([^"]+)/g), ([, id]) => id),
    ).toEqual(item.images.map((id) => mediaIds[id] ?? id))
    for (const { href, to } of item.links)
      expect(json).toContain(
        mediaIds[to]
          ? `href="/media/${mediaIds[to]}`
          : to === null
            ? href
            : `data-page="${to === 'category' ? pages.find(({ title }) => title === 'Walks').id : pageOf(to).id}"`,
      )

    const isPublic = item.status === 'publish' && !item.passwordProtected
    for (const address of [
      item.permalink,
      `/?p=${item.id}`,
      ...(item.formerSlugs ?? []).map((slug) => item.permalink.replace(item.slug, slug)),
    ]) {
      const [status, path] = await arrival(site, address)
      if (isPublic) expect([status, path]).toEqual([200, page.path])
      else expect(status === 404 || path === '/', address).toBe(true)
    }
    expect(page.status).toBe(isPublic ? 'published' : 'unpublished')
  }
  for (const { permalink, name } of [...blog.categories, ...blog.tags])
    expect((await site.page((await arrival(site, permalink))[1])).title).toBe(name)

  const [menu] = /<nav>.*<\/nav>/s.exec(await site.text('/'))
  expect(
    Array.from(menu.matchAll(/href="([^"]*)"[^>]*>([^<]*)/g), ([, url, label]) => [
      new URL(url, blog.site.url).href,
      visibleText(label),
    ]),
  ).toEqual(blog.menu.map(({ url, label }) => [url, label]))
  expect((await site.page('/_wp-menu/')).fields.content.map(({ depth }) => depth)).toEqual(
    blog.menu.map(({ parent }) => Number(parent !== null)),
  )
  expect([typesOf(pageOf(19)), pageOf(19).fields.content[5].fields]).toEqual([
    'grid -image -image -image text grid -column --heading --text -column --image text button embed',
    { columns: '2:1' },
  ])
  expect(await site.text('/blog/winter-in-pictures/')).toContain(
    'href="/blog/harbour-walk/#h-pack"',
  )
  expect(await site.text('/blog/harbour-walk/')).toContain('id="h-pack"')

  const everything = (
    await Promise.all(
      ['/', '/blog/', '/feed/', '/category/island/', '/tag/soup/', '/author/marit/', '/2024/'].map(
        site.text,
      ),
    )
  ).join()
  expect(everything).toContain('Tides &amp; Tables')
  expect(everything).not.toMatch(/Mushrooms|Guests|Regatta|Seaweed|Bad Idea|@example\.com/)
  expect(JSON.stringify(pages)).not.toContain('example-only')
  expect((await site.json('GET', `/drafts/${pageOf(26).id}`)).draft.schedule).toMatchObject({
    at: '2037-06-01T07:00:00Z',
    problem: null,
  })
  for (const loss of [
    'comments',
    '"distance_km"',
    '"route"',
    'sticks',
    '<script>',
    'example/tide-clock',
    'moon.jpg',
    'long-gone',
    'lost.jpg',
    '[booking-form]',
    'trash',
    'password',
  ])
    expect(notes).toContainEqual(
      expect.stringMatching(new RegExp(`^${EXPORT}:\\d+ \\(post \\d+.*${RegExp.escape(loss)}`)),
    )

  expect(await site.result('import', WORDPRESS)).toMatchObject({
    created: 0,
    updated: 0,
    images: 0,
  })
  expect(await site.result('undo', '1')).toMatchObject({ deleted: pages.length, kept: [] })
  expect((await site.json('GET', '/redirects')).records).toEqual([])
})

it('refuses an export that is cut short, and a site without its templates', async () => {
  const site = await emptySite()
  const whole = readFileSync(EXPORT, 'utf8')
  const cut = join(folderWith({ 'e.xml': whole.slice(0, whole.lastIndexOf('<item>')) }), 'e.xml')
  expect(await site.run('import', cut)).toMatchObject({
    code: 1,
    errors: expect.stringContaining('is cut short'),
  })
  expect(await site.run('import', EXPORT)).toMatchObject({
    code: 1,
    errors: expect.stringContaining('"flexedge generate"'),
  })
})

it('publishes nothing that may have been private, and places pages whatever their names', async () => {
  const file = fileWith([
    {
      content: ['[members]', 'Secret', '[/members]']
        .map((text) => block('shortcode', text))
        .join(''),
    },
    { content: block('premium-content/container', block('paragraph', '<p>Secret</p>')) },
    { post_type: 'shop_order' },
    { status: 'pending', tag: 'divorce' },
    { status: 'future', post_date_gmt: '2999-01-01 00:00:00', post_password: 'x' },
    {
      status: 'future',
      content:
        block('block', '', { ref: 7 }) +
        block('block', '', { ref: 8 }) +
        block('paragraph', '<p>Secret</p>', { metadata: { blockVisibility: false } }) +
        '[code]\nhttps://a.test\n[/code]',
    },
    { post_type: 'wp_block', status: 'private', content: 'Secret' },
    { post_type: 'wp_block', content: `Again ${block('block', '', { ref: 8 })}` },
    {
      post_type: 'attachment',
      post_parent: 4,
      attachment_url: 'https://old.test/wp-content/uploads/a.png',
    },
    {
      post_type: 'attachment',
      attachment_url: 'https://old.test/wp-content/uploads/b.png',
      meta: { _wp_attached_file: '../outside.png' },
    },
    { post_type: 'page', title: 'Front', link: 'https://old.test/' },
    { post_type: 'page', post_name: 'media', post_parent: 13 },
    { post_type: 'page', post_name: 'media', post_parent: 12 },
    { post_type: 'page', post_name: 'blog', content: 'Mine' },
    { meta: { _members_access_role: 'editor' } },
  ])
  const site = await generatedSite(file)
  const uploads = join(folderWith({ 'uploads/a.png': SMALL, 'outside.png': LARGE }), 'uploads')
  expect(await site.result('import', file, uploads)).toMatchObject({ images: 1 })
  const { pages } = await site.json('GET', '/export')
  expect(pages.flatMap(({ path, status }) => (status === 'published' ? path : [])).sort()).toEqual([
    '/',
    '/blog/',
    '/media-2/',
    '/media-2/media/',
    '/posts/',
    '/posts/p6/',
    '/tag/',
  ])
  expect([pages[0].title, (await site.json('GET', '/drafts')).pages]).toEqual(['Front', []])
  expect(await site.text('/posts/p6/')).toMatch(
    /^(?!.*Secret)(?!.*Again.*Again).*Again.*<code>https:\/\/a.test<\/code>/s,
  )
  expect((await arrival(site, '/wp-content/uploads/a.png'))[0]).toBe(404)
})

it('keeps through an undo the redirects of a page that stays, and those that were there', async () => {
  const file = fileWith([{}, {}, {}])
  const site = await generatedSite(file)
  await site.api('POST', '/redirects', { from: '/p3/', to: 'https://a.test/' })
  expect((await site.result('import', file)).notes).toEqual([
    '/p3/: /p3/ goes on leading to https://a.test/',
  ])
  await site.api('PUT', '/pages/blog/p1/', { ...(await site.page('/blog/p1/')), title: 'Edited' })
  await site.result('undo', '1')
  expect((await site.json('GET', '/redirects')).records.map(({ from }) => from).sort()).toEqual([
    '/?p=1',
    '/p1/',
    '/p3/',
  ])
})

it('downloads files only when it is told to, once, and from no other private address', async () => {
  const asked = []
  const serve = async (answer) => {
    const server = createServer((request, response) => {
      asked.push(`${request.socket.localPort}${request.url}`)
      answer(request.url, response)
    })
    await new Promise((ready) => server.listen(0, '127.0.0.1', ready))
    onTestFinished(() => server.close())
    return `http://127.0.0.1:${server.address().port}`
  }
  const other = await serve((_url, response) => response.end(LARGE))
  const old = await serve((url, response) => {
    if (url.endsWith('/a.png')) response.end(SMALL)
    else if (url.endsWith('/login.png'))
      response.writeHead(200, { 'Content-Type': 'text/html' }).end('<p>Sign in')
    else if (url.endsWith('/gone.png')) response.writeHead(404).end()
    else
      response
        .writeHead(302, { Location: url.endsWith('/moved.png') ? 'a.png' : `${other}/b.png` })
        .end()
  })
  const urls = [
    ...['a', 'moved', 'gone', 'login', 'away'].map(
      (name) => `${old}/wp-content/uploads/${name}.png`,
    ),
    `${other}/b.png`,
  ]
  const file = fileWith(
    [
      { content: `<img src="${old}/wp-content/uploads/a-1x1.png">` },
      ...urls.map((url) => ({ post_type: 'attachment', attachment_url: url })),
    ],
    old,
  )
  const site = await generatedSite(file)
  const cwd = folderWith()
  const run = async (...words) =>
    JSON.parse((await spawnCli(['import', file, '--json', ...words], site.origin, cwd).done).out)

  expect([(await run()).images, asked]).toEqual([0, []])
  const { images, notes } = await run('--download')
  expect([images, notes]).toEqual([
    1,
    [/was 404/, /a web page/, /private network/, /private network/].map((cause) =>
      expect.stringMatching(cause),
    ),
  ])
  expect(await site.text('/blog/p1/')).toMatch(/src="\/media\/\w+-2x2.png/)
  expect(asked.filter((each) => each.endsWith('b.png'))).toEqual([])
  asked.length = 0
  expect(await run()).toMatchObject({ updated: 0 })
  await run('--download')
  expect(asked.filter((each) => /\/(?:a|moved)\.png/.test(each))).toEqual([])
})
