import { defineTemplate, getContext, HttpError, html } from 'flexedge'
import { defineModule, route } from 'flexedge/module'
import { Hono } from 'hono'
import { describe, expect, it, vi } from 'vitest'
import { bytesOf } from '../support/files.ts'
import { exampleSite, failing, startSite } from '../support/site.ts'

const BROWSER = { Accept: 'text/html,application/xhtml+xml,*/*;q=0.8' }

async function visit(site, path, init) {
  const response = await site.fetch(path, { ...init, headers: { ...BROWSER, ...init?.headers } })
  const { status, headers } = response
  const text = await response.text()
  expect([headers.get('Content-Type'), headers.get('Cache-Control')]).toEqual([
    'text/html; charset=utf-8',
    'no-store',
  ])
  return { status, headers, text, heading: /<h1[^>]*>(.*?)<\/h1>/s.exec(text)?.[1] }
}

describe('a browser gets a page in the layout of the site, with the cause', () => {
  it.each([
    ['/api/previews/fx_ended', 'This preview link has ended. Ask for a new one.'],
    ['/members/buy/1000', 'This is not on sale at the moment'],
    ['/members/buy/1000?language=de', 'Das ist zurzeit nicht erhältlich'],
    ['/api/%3Cb%3E', 'There is no route GET /api/&lt;b&gt;'],
    [`/media/${'0'.repeat(32)}-5.pdf`, 'There is no such file'],
  ])('at %s', async (path, cause) => {
    const site = await exampleSite()
    await site.patch('/course/', { status: 'unpublished' })
    const { status, heading, text } = await visit(site, path)
    expect([status, heading]).toEqual([404, cause])
    expect(text).toContain(path.endsWith('=de') ? 'href="/de/katalog/"' : 'href="/catalogue/"')
    expect([
      text.includes('Nothing lives'),
      (await site.text('/nothing/')).includes('Nothing lives'),
    ]).toEqual([false, true])
  })
})

describe('on a site of its own', () => {
  const upload = async (ctx, request) =>
    (await ctx).upload(await request.bytes(), { name: 'data.xyz' })
  const refuse = () => {
    throw Object.assign(new HttpError(429, 'Slow down'), { retryAfter: 7 })
  }

  async function siteWith(render = ({ title }) => html`<nav>Menu</nav><h1>${title}</h1>`) {
    const inModule = (path, handle) =>
      route({ method: 'POST', path, access: 'open', summary: '', handle })
    const site = startSite({
      templates: [
        defineTemplate({
          name: 'page',
          render,
          action: (_page, ctx) => upload(getContext(ctx.c, 'open'), ctx.request),
        }),
      ],
      routes: new Hono().post('/own', (c) => upload(getContext(c, 'open'), c.req.raw)),
      modules: [
        defineModule({
          name: 'test',
          routes: () => [
            inModule('/module', (ctx) => upload(ctx, ctx.c.req.raw)),
            inModule('/slow', refuse),
            inModule('/broken', failing('Secret detail')),
          ],
        }),
      ],
    })
    await site.import([{ path: '/' }, { path: '/404/', title: 'Lost' }])
    return site
  }

  it.each(['/', '/own', '/module'])(
    'an unknown kind of file that is sent to %s is refused as that',
    async (path) => {
      const { status, heading, text } = await visit(await siteWith(), path, {
        method: 'POST',
        body: bytesOf('\x01\x02 unknown'),
      })
      expect([status, heading, text.includes('<nav>')]).toEqual([
        415,
        expect.stringMatching(/^The file is of a kind that cannot be uploaded.*a PDF/),
        true,
      ])
    },
  )

  it.each([
    [
      'does not print its title',
      () => html`<head><title>Slow down</title></head><h1>Not found</h1>`,
    ],
    ['fails', failing('No')],
  ])('the page is a plain one where the 404 page %s', async (_how, render) => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const { status, heading, headers } = await visit(await siteWith(render), '/slow', {
      method: 'POST',
    })
    expect([status, heading, headers.get('Retry-After')]).toEqual([429, 'Slow down', '7'])
  })

  it('a failure tells nothing of its cause, and a lack of rights leads to the sign-in', async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const site = await siteWith()
    expect(await visit(site, '/broken', { method: 'POST' })).toMatchObject({
      status: 500,
      heading: 'Something went wrong',
    })
    expect(await visit(site, '/api/pages/')).toMatchObject({
      status: 401,
      text: expect.stringMatching(/^<nav>Menu<\/nav><h1>.*<\/h1><p><a href="\/admin\/">Sign in/),
    })
  })

  it('a program still gets JSON, also one whose library asks for HTML first', async () => {
    const site = await siteWith()
    const answers = [
      await site.fetch('/api/previews/fx_ended'),
      await site.api('GET', '/pages/nothing/', undefined, BROWSER),
    ]
    expect(answers.map(({ headers }) => headers.get('Content-Type'))).toEqual(
      Array(2).fill('application/problem+json'),
    )
  })
})
