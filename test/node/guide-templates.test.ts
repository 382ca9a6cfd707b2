import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { readRedirects } from '../../src/importers/shared/redirects-csv.ts'
import { folderWith } from '../support/cli.ts'
import { blocksOf } from '../support/docs.ts'
import { bundle, startWorker } from '../support/runtime.ts'

/** A guide's whole files, in a folder of its name. Its index.ts exports the options of its worker. */
const filesIn = (guide) =>
  blocksOf(`guides/${guide}`, 'tsx?').flatMap((code) => {
    const name = /^\/\/ site\/(\S+)/.exec(code)?.[1]
    return name ? [[`${guide}/${name}`, code.replace('default createWorker(', 'default (')]] : []
  })

const ALL_IN_ONE = `
import { createWorker } from 'flexedge'
import blog from './blog/index.ts'
import site from './templates/index.ts'
import { catalogue, chair } from './urls/catalogue.ts'
import { sitemap } from './urls/sitemap.ts'

const templates = [...site.templates, ...blog.templates, catalogue, chair, sitemap]
export default createWorker({ ...site, ...blog, templates })`

const content = [{ type: 'text', fields: { html: '<p>First words</p>' } }]
const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString()
const eleven = Array.from({ length: 11 }, (_, index) => index + 10)

const PAGES = [
  ['/', 'page', { content, description: 'From the editor' }],
  ['/_settings/', '_settings', { name: 'Studio', phone: '555' }],
  ['/404/', 'page'],
  ['/shop/', 'shop'],
  ['/shop/bed/', 'product', { price: 900, salePrice: 700 }],
  ['/shop/stool/', 'product', { price: 50 }],
  ['/quote/', 'quote'],
  ['/landing/', 'landing', { content }],
  ['/story/', 'story', { subtitle: 'Once a subtitle' }, 1],

  ['/ada/', 'author', { bio: 'A joiner' }],
  ['/blog/', 'blog'],
  ...eleven.map((day) => [`/blog/${day}/`, 'post', { date: `2025-01-${day}` }]),
  ['/blog/last/', 'post', { date: '2026-01-31', author: '/ada/', content }],
  ['/blog/future/', 'post', { date: '2999-01-01', author: '/ada/' }],
  ['/events/', 'events'],
  ['/events/past/', 'event', { starts: inDays(-1) }],
  ['/events/next/', 'event', { starts: inDays(1) }],
  ['/events/distant/', 'event', { starts: inDays(120) }],

  ['/catalogue/', 'catalogue'],
  ['/catalogue/0/', 'chair', { wood: 'ash' }],
  ...eleven.map((number) => [`/catalogue/${number}/`, 'chair', { wood: 'oak' }]),
  ['/about/', 'page', { noindex: true }],
  [
    '/sitemap.xml',
    'sitemap',
    { entries: [{ type: 'sitemap-entry', fields: { page: '/', descendants: true } }] },
  ],
].map(([path, template, fields, version]) => ({ path, template, title: path, fields, version }))

const answerTo = async ({ origin }, path) => {
  const response = await fetch(origin + path, { redirect: 'manual' })
  await response.arrayBuffer()
  return [response.status, response.headers.get('Location')?.replace(origin, '')].join(' ').trim()
}

const listedOn = async (site, path, tag) =>
  Array.from(
    (await site.text(path)).matchAll(new RegExp(`<${tag}>(?:<a [^>]*>)?(/[^<]*?/)[<:]`, 'g')),
    ([, title]) => title,
  )

async function expectTemplates(site) {
  expect(await site.text('/')).toMatch(/<title>\/ · Studio.*From the editor.*First words.*555/s)
  expect(await site.text('/nowhere/')).toContain('<h1>/404/</h1>')
  expect(await listedOn(site, '/shop/', 'p')).toEqual(['/shop/stool/', '/shop/bed/'])
  expect(await site.text('/shop/bed/')).toContain('£700')
  expect(await site.text('/story/')).toBe('<p>Once a subtitle</p>')
  expect(await site.text('/landing/')).toMatch(
    /^<!DOCTYPE html><html lang="en"><head><title>.*<main class="wide"><p>First words/s,
  )

  const refusalOf = async (path, fields) => {
    const page = { template: 'product', title: 'Table', fields }
    const response = await site.api('PUT', `/pages${path}`, page)
    return `${response.status} ${await response.text()}`
  }
  expect(await refusalOf('/shop/table/', { price: 5, salePrice: 6 })).toMatch(
    /^422 .*salePrice.*must be below the price/,
  )
  expect(await refusalOf('/table/', { price: 5 })).toMatch(/^422 .*cannot stand below/)

  const quoteFor = async (metres) => {
    const body = new URLSearchParams({ metres })
    const response = await fetch(`${site.origin}/quote/`, { method: 'POST', body })
    return [response.status, /<output>(.*)<\/output>/.exec(await response.text())?.[1]]
  }
  expect(await quoteFor('')).toEqual([422, 'Please enter a length.'])
  expect(await quoteFor('2')).toEqual([200, '240'])
}

async function expectBlog(site) {
  const newest = ['last', ...eleven.toReversed()].map((name) => `/blog/${name}/`)
  expect(await listedOn(site, '/blog/', 'h2')).toEqual(newest.slice(0, 10))
  expect(await listedOn(site, '/blog/page2', 'h2')).toEqual(newest.slice(10))
  expect(await site.text('/blog/')).toMatch(/<p>First words<\/p>.*"\/blog\/page2">Older/s)
  expect(await site.text('/blog/page2')).not.toContain('Older')
  expect(await site.text('/blog/last/')).toMatch(
    /BlogPosting.*January 31, 2026.*<a href="\/ada\/">.*A joiner/s,
  )
  const feed = await site.text('/blog/feed.xml')
  expect(feed).toContain('<pubDate>Sat, 31 Jan 2026 05:00:00 GMT')
  expect(feed).not.toContain('future')
  expect(await answerTo(site, '/blog/future/')).toBe('200')
  expect(await listedOn(site, '/ada/', 'p')).toEqual(['/blog/last/'])
  expect(await listedOn(site, '/events/', 'p')).toEqual(['/events/next/'])
}

async function expectUrls(site) {
  const oak = eleven.map((number) => `/catalogue/${number}/`)
  expect(await listedOn(site, '/catalogue/', 'p')).toEqual(['/catalogue/0/', ...oak.slice(0, 9)])
  expect(await listedOn(site, '/catalogue/wood/oak/', 'p')).toEqual(oak.slice(0, 10))
  expect(await listedOn(site, '/catalogue/wood/oak/page2', 'p')).toEqual(oak.slice(10))

  const [csv] = blocksOf('guides/urls', 'csv')
  const redirects = (await readRedirects(Buffer.from(csv))).map(({ redirect }) => redirect)
  expect((await site.api('POST', '/redirects/import', { redirects })).status).toBe(200)
  const answers = {
    '/catalogue/wood/oak/page3': '404',
    '/catalogue/wood/tin/': '404',
    '/catalogue/sale/': '404',
    '/Catalogue/wood/oak': '301 /catalogue/wood/oak/',
    '/Old%20Page.html': '301 /about/',
    '/news/last/': '301 /blog/last/',
    '/spring-sale/': '410',
  }
  for (const [path, answer] of Object.entries(answers))
    expect(await answerTo(site, path), path).toBe(answer)

  const sitemap = await site.text('/sitemap.xml')
  expect(sitemap).toContain('/shop/bed/</loc>')
  expect(sitemap).not.toContain('/about/')
}

it('has guides to templates, a blog and URLs whose samples do what they say', async () => {
  const files = Object.fromEntries(['templates', 'blog', 'urls'].flatMap(filesIn))
  const folder = folderWith({ ...files, 'index.ts': ALL_IN_ONE }, 'dist')
  const mails = []
  const site = await startWorker(bundle(join(folder, 'index.ts')), {
    bindings: { RESEND_API_KEY: 'test', RESEND_API_URL: 'http://127.0.0.1:9' },
    async outboundService(request) {
      mails.push(await request.json())
      return Response.json({ id: 'sent' })
    },
  })
  onTestFinished(site.stop)
  expect(await (await site.api('POST', '/import', { pages: PAGES })).json()).toMatchObject({
    created: PAGES.length,
  })

  await expectTemplates(site)
  await expect.poll(() => mails, { timeout: 10_000 }).toMatchObject([{ text: 'For 2 m' }])
  await expectBlog(site)
  await expectUrls(site)
  expect(await (await site.api('GET', '/check/code')).json()).toMatchObject({ warnings: [] })
})
