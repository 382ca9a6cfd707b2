import { env } from 'cloudflare:workers'
import { defineTemplate, field } from 'flexedge'
import { describe, expect, it, vi } from 'vitest'
import { settle } from '../support/background.ts'
import { block, coldExample, dump, exampleSite, startSite } from '../support/site.ts'

const json = async (pending) => (await pending).json()
const later = (ms) => vi.spyOn(Date, 'now').mockReturnValue(Date.now() + ms)
const contentWith = (text, more) => ({
  template: 'page',
  title: 'About',
  fields: { content: [block('heading', 0, { text }, { id: 'h' })] },
  ...more,
})

async function editing(site, path = '/about/') {
  const { id, rev } = await site.read(path)
  const at = `/drafts/${id}`
  return {
    id,
    at,
    work: () => json(site.api('GET', at)),
    save: async (version, replaces, content) =>
      (await site.api('PUT', at, { version, replaces, baseRev: rev, content })).status,
    publish: (version, more) => site.api('POST', `${at}/publish`, { version, ...more }),
  }
}

describe('a draft', () => {
  it('leaves the page, search, KV and the outbox alone until it is published', async () => {
    const site = await exampleSite()
    const page = await editing(site)
    const before = [await dump(), await env.DOCUMENTS.get('page:/about/')]
    expect(await page.save('a', [null], contentWith('Zebra'))).toBe(204)
    await site.api('POST', `${page.at}/preview`, contentWith('Zebra'))
    await settle()
    expect([await dump(), await env.DOCUMENTS.get('page:/about/')]).toEqual(before)
    expect(await site.text('/about/')).not.toContain('Zebra')

    expect((await json(page.publish('a'))).draft).toBe(null)
    expect(await site.text('/about/')).toContain('<h2>Zebra</h2>')
    expect(await site.text('/search/?q=zebra')).toContain('1 page found')
    expect((await page.work()).draft).toBe(null)
  })

  it('may be invalid, and is then refused at its field', async () => {
    const page = await editing(await exampleSite())
    await page.save('a', [null], contentWith(7))
    expect((await json(page.publish('a'))).errors[0].path).toBe('fields.content.0.fields.text')
    expect((await page.work()).draft.version).toBe('a')
  })

  it('is refused in a duplicate too', async () => {
    const site = await exampleSite()
    const page = await editing(site)
    await page.save('a', [null], contentWith(7))
    const copy = await editing(
      site,
      (await json(site.api('POST', '/duplicate', { id: page.id }))).path,
    )
    expect((await copy.publish((await copy.work()).draft.version)).status).toBe(422)
  })

  it('overwrites only versions that its writer has seen, and knows a repeated save', async () => {
    const site = await exampleSite()
    const page = await editing(site)
    const save = (version, ...replaces) => page.save(version, replaces, contentWith(version))
    expect([
      await save('a', null),
      await save('a', null),
      await save('b', null),
      await save('c', null, 'a'),
    ]).toEqual([204, 204, 409, 204])
    expect((await page.publish('a')).status).toBe(409)
    expect((await site.api('DELETE', `${page.at}?version=a`)).status).toBe(409)
    await page.publish('c')
    expect([await save('d', 'c'), await save('d', null)]).toEqual([409, 409])
  })

  it('follows a move and a change of status, but not a change of content', async () => {
    const site = await exampleSite()
    const page = await editing(site)
    await page.save('a', [null], contentWith('Mine'))
    await site.api('POST', '/move', { from: '/about/', to: '/us/' })
    await site.api('PATCH', '/pages/us/', { status: 'hidden' })
    expect((await page.work()).draft.baseRev).toBe(3)
    await site.api('PATCH', '/pages/us/', { title: 'Theirs' })
    expect((await page.publish('a')).status).toBe(409)
  })

  it('loses a reference to a page that was deleted meanwhile, as a page would', async () => {
    const site = await exampleSite()
    const page = await editing(site)
    const fields = {
      content: [block('card', 0, { title: 'T', link: (await site.read('/contact/')).id })],
    }
    await page.save('a', [null], contentWith('', { fields }))
    await site.remove('/contact/')
    expect((await json(page.publish('a'))).page.fields.content[0].fields).toEqual({
      title: 'T',
      link: null,
    })
  })

  it('keeps each revision whole, with its author', async () => {
    const site = await exampleSite()
    const { id } = await editing(site)
    const { template, title, fields } = await site.put(
      '/about/',
      contentWith('Two', { fields: { summary: null, content: [block('ruler')] } }),
    )
    const { revisions } = await json(site.api('GET', `/revisions/${id}`))
    expect(revisions.map(({ rev, author }) => [rev, author])).toEqual([
      [2, 'API'],
      [1, 'API'],
    ])
    expect(await json(site.api('GET', `/revisions/${id}/2`))).toEqual({ template, title, fields })
  })
})

describe('a preview', () => {
  it('renders unsaved content with its new references, sanitised, and marks its blocks', async () => {
    const site = await exampleSite()
    const page = await editing(site, '/winter-sale/')
    const content = [
      block('text', 0, { html: '<p onclick="x">Hi' }, { id: 'a' }),
      block('button', 0, { page: '/imprint/', url: 'javascript:x' }, { id: 'b' }),
    ]
    const response = await site.api(
      'POST',
      `${page.at}/preview`,
      contentWith('', { fields: { content } }),
    )
    expect(response.headers.get('Cache-Control')).toBe('no-store')
    expect(await response.text()).toContain(
      '<!--fx content a --><p>Hi</p><!--fx content b --><a class="uk-button uk-button-primary" href="/imprint/">Imprint</a> <!--fx-->',
    )
    expect(await site.status('/winter-sale/')).toBe(404)
  })

  it('shows a region within the home page', async () => {
    const site = await exampleSite()
    const { at } = await editing(site, '/_footer/')
    const response = await site.api(
      'POST',
      `${at}/preview`,
      contentWith('New foot', { template: '_footer' }),
    )
    expect(await response.text()).toMatch(/can be mended.*<footer.*New foot/s)
  })

  it('alone shows unpublished targets, and only where the field allows', async () => {
    const page = defineTemplate({
      name: 'page',
      fields: { open: field.pages({ allowUnpublished: true }), shut: field.pages() },
      render: ({ fields }) => `${fields.open.length}/${fields.shut.length}`,
    })
    const site = startSite({ templates: [page] })
    const fields = { open: ['/a/'], shut: ['/a/'] }
    await site.import([
      { path: '/', fields },
      { path: '/a/', status: 'unpublished' },
    ])
    const response = await site.api(
      'POST',
      `${(await editing(site, '/')).at}/preview`,
      contentWith('', { fields }),
    )
    expect([await response.text(), await site.text('/')]).toEqual(['1/0', '0/0'])
  })

  it.each([
    ['it expires', () => later(2 * 3_600_000)],
    ['the draft is published', (page) => page.publish('a')],
  ])('link works for anyone until %s', async (_end, end) => {
    const site = await exampleSite()
    const page = await editing(site)
    await page.save('a', [null], contentWith('Zebra'))
    const { url } = await json(site.api('POST', `${page.at}/links`, { hours: 1 }))
    const response = await site.fetch(url)
    expect([response.headers.get('Cache-Control'), response.headers.get('X-Robots-Tag')]).toEqual([
      'no-store',
      'noindex',
    ])
    expect(await response.text()).toContain('<h2>Zebra</h2>')
    await end(page)
    expect(await site.status(url)).toBe(404)
  })
})

describe('a schedule', () => {
  const inAnHour = () => new Date(Date.now() + 3_600_000).toISOString()

  it('brings out 50 pages of one instant together and whole, though two isolates try', async () => {
    const site = await exampleSite()
    const paths = Array.from({ length: 50 }, (_, index) => `/news-${index}/`)
    await site.import(paths.map((path) => ({ path, status: 'unpublished' })))
    const at = inAnHour()
    for (const path of paths) {
      const page = await editing(site, path)
      await page.save('a', [null], contentWith(`Zebra ${path}`))
      await page.publish('a', { at })
    }
    await site.cron()
    expect(await site.status(paths[0])).toBe(404)

    const changes = () => env.DB.prepare('SELECT count(*) AS n FROM changes').first('n')
    const before = await changes()
    later(3_600_001)
    await Promise.all([site.cron(), coldExample().cron()])
    expect(await changes()).toBe(before + 1)
    for (const path of paths) expect(await site.text(path)).toContain(`<h2>Zebra ${path}</h2>`)
    expect(await site.text('/search/?q=zebra')).toContain('50 pages found')
    expect((await json(site.api('GET', '/drafts'))).pages).toEqual([])
  })

  it('publishes the draft as it was scheduled, also without cron, and keeps later edits as a draft', async () => {
    const site = await exampleSite()
    const page = await editing(site)
    await page.save('a', [null], contentWith('Ready'))
    await page.publish('a', { at: inAnHour() })
    await page.save('b', ['a'], contentWith('Half typ'))
    later(3_600_001)
    await site.text('/')
    await settle()
    expect(await site.text('/about/')).toContain('<h2>Ready</h2>')
    expect((await page.publish('b')).status).toBe(200)
  })

  it.each([{ title: 'Corrected' }, { status: 'unpublished' }])(
    'does not undo the later change %j, even once the draft has caught up',
    async (change) => {
      const site = await exampleSite()
      const page = await editing(site)
      await page.save('a', [null], contentWith('Old'))
      await page.publish('a', { at: inAnHour() })
      await site.api('PATCH', '/pages/about/', change)
      await (await editing(site)).save('b', ['a'], contentWith('Rebased'))
      later(3_600_001)
      await site.cron()
      expect(await site.read('/about/')).toMatchObject({ ...change, rev: 2 })
      expect((await page.work()).draft.schedule.problem).toMatch(/was changed/)
    },
  )

  it('reports a page that cannot go out, and lets the others go', async () => {
    const site = await exampleSite()
    const pages = []
    for (const path of ['/about/', '/contact/', '/guides/']) {
      pages.push(await editing(site, path))
      await pages.at(-1).save('a', [null], contentWith('New'))
      await pages.at(-1).publish('a', { at: inAnHour() })
    }
    await site.api('PATCH', '/pages/about/', { title: 'Theirs' })
    await env.DB.prepare(
      "UPDATE schedules SET content = replace(content, 'heading', 'gone') WHERE page_id = ?",
    )
      .bind(pages[1].id)
      .run()
    later(3_600_001)
    await site.cron()
    const drafted = (await json(site.api('GET', '/drafts'))).pages
    expect(Object.fromEntries(drafted.map(({ path, problem }) => [path, problem]))).toEqual({
      '/about/': expect.stringContaining('was changed'),
      '/contact/': expect.stringContaining('Unknown block type "gone"'),
    })
    expect(await site.text('/guides/')).toContain('<h2>New</h2>')
  })
})
