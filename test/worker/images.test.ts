import { env } from 'cloudflare:workers'
import { defineTemplate, field } from 'flexedge'
import { imageMeta } from 'image-meta'
import { expect, it } from 'vitest'
import { hashOf } from '../../src/core/media/identify.ts'
import { png, upload } from '../support/images.ts'
import { fixture, join, svg, textOf } from '../support/photos.ts'
import { startSite } from '../support/site.ts'

const page = defineTemplate({
  name: 'page',
  fields: { photo: field.image() },
  render: ({ fields: { photo } }) =>
    [
      photo.size(300, 300).url,
      photo.size(200).url,
      photo.size(9000).url,
      photo.srcset([100, 700, 800]),
    ].join('\n'),
})

async function showing(bytes, settings) {
  const site = startSite({ templates: [page] }, settings)
  const photo = await upload(site, bytes, '?name=a.png&alt=Grey')
  await site.put('/', { fields: { photo } })
  return { site, photo, urls: (await site.text('/')).split('\n') }
}

const sizeAt = async (site, url) => {
  const { type, width, height } = imageMeta(await (await site.fetch(url)).bytes())
  return `${type} ${width}x${height}`
}

async function cachingOf(site, url) {
  const response = await site.fetch(url)
  await response.bytes()
  return response.headers.get('Cache-Control')
}

it('takes an upload by its content, with its size and alt text', async () => {
  const { site, photo } = await showing(await png(600, 400))
  expect(photo).toMatchObject({ type: 'image/png', width: 600, height: 400, alt: 'Grey' })
  const form = new FormData()
  form.set('file', new File([await png(600, 400)], 'lie.jpg', { type: 'image/jpeg' }))
  expect((await upload(site, form)).id).toBe(photo.id)
  expect((await (await site.api('GET', '/media?q=GREY')).json()).media).toEqual([photo])
})

it.each([
  ['HTML', '<html><script>alert(1)</script>', /cannot be uploaded/],
  ['nothing', '', /cannot be uploaded/],
  ['a cut PNG', new Uint8Array([137, 80, 78, 71, 13, 10, 26, 10]), /cut short/],
  ['half a photo', fixture('photo.jpg').slice(0, -99), /cut short/],
  ['an SVG without a size', '<svg xmlns="http://www.w3.org/2000/svg"></svg>', /viewBox/],
  ['21 MB', new Uint8Array(21 << 20), /at most 20 MB/],
])('refuses %s, and stores nothing', async (_name, body, message) => {
  const site = startSite({ templates: [page] })
  expect((await upload(site, body)).detail).toMatch(message)
  expect((await env.MEDIA.list()).objects).toEqual([])
})

it('crops, scales and never enlarges, making each variant once', async () => {
  let made = 0
  const IMAGES = { input: (stream) => ++made && env.IMAGES.input(stream) }
  const { site, urls } = await showing(await png(600, 400), { IMAGES })
  for (const _again of [1, 2]) {
    expect(await sizeAt(site, urls[0])).toBe('webp 300x300')
    expect(await sizeAt(site, urls[1])).toBe('webp 200x133')
    expect(await sizeAt(site, urls[2])).toBe('webp 600x400')
  }
  expect(made).toBe(3)
  expect(urls[3].match(/\d+w\b/g)).toEqual(['100w', '600w'])
  expect(await cachingOf(site, urls[0])).toMatch(/immutable/)
})

it('makes no size that the site did not ask for', async () => {
  const { site, urls } = await showing(await png(600, 400))
  expect(await site.status(urls[0].replace('300x300', '301x300'))).toBe(404)
  expect((await env.MEDIA.list()).objects).toHaveLength(1)
})

it('serves the original without the binding, and briefly when the binding fails', async () => {
  const bare = await showing(await png(600, 400), { IMAGES: undefined })
  expect(bare.urls[0]).toBe(bare.photo.url)
  const { site, urls } = await showing(await png(600, 400), {
    IMAGES: { input: () => JSON.parse('!') },
  })
  expect(await sizeAt(site, urls[0])).toBe('png 600x400')
  expect(await cachingOf(site, urls[0])).toBe('public, max-age=300')
})

it('refuses an image that was not uploaded, and the deletion of one in use', async () => {
  const { site, photo } = await showing(await png(600, 400))
  const other = { id: photo.id.replace('600', '601') }
  const refused = await site.api('PATCH', '/pages/', { fields: { photo: other } })
  expect((await refused.json()).detail).toMatch(/fields.photo: No image has the id/)
  expect((await site.api('DELETE', `/media/${photo.id}`)).status).toBe(409)
  await site.put('/', {})
  expect((await site.api('DELETE', `/media/${photo.id}`)).status).toBe(204)
  expect(await site.status(photo.url)).toBe(404)
})

const bytesAt = async (site, url) => (await site.fetch(url)).bytes()
const stored = async (id) => (await env.MEDIA.get(id)).bytes()
const library = async (site) => (await (await site.api('GET', '/media')).json()).media

async function bearerOf(site, scope) {
  const { secret } = await (await site.api('POST', '/tokens', { name: scope, scope })).json()
  return { Authorization: `Bearer ${secret}` }
}

it('serves a photo without its position, also in place of a variant, and stores it as it came', async () => {
  const file = fixture('gps.jpg')
  const { site, photo, urls } = await showing(file, { IMAGES: { input: () => JSON.parse('!') } })
  expect(textOf(file)).toContain('TestCam')
  for (const url of [photo.url, urls[0]])
    expect(await bytesAt(site, url)).toEqual(join('\xff\xd8', file.slice(326)))
  expect(await stored(photo.id)).toEqual(file)
})

it('cleans variants, whether new, stored earlier or handed back in another format', async () => {
  const output = () => ({ response: () => new Response(fixture('photo.webp')) })
  const IMAGES = { input: () => ({ transform: () => ({ output }) }) }
  const { site, urls } = await showing(await png(600, 400), { IMAGES })
  await env.MEDIA.put(urls[1].replace('/media/', ''), fixture('photo.jpg'))
  for (const [url, start] of [
    [urls[0], /^RIFF/],
    [urls[0], /^RIFF/],
    [urls[1], /^\xff\xd8/],
  ]) {
    const text = textOf(await bytesAt(site, url))
    expect(text).toMatch(start)
    expect(text).not.toContain('SECRET')
  }
})

it.each(['turned.jpg', 'turned.avif'])('measures %s and its variants upright', async (name) => {
  const { site, photo, urls } = await showing(fixture(name))
  expect(photo).toMatchObject({ width: 60, height: 120 })
  expect(await sizeAt(site, urls[2])).toBe('webp 60x120')
})

it('confirms no copy that has metadata, and reads no file for a HEAD or a 304', async () => {
  const { site, photo, urls } = await showing(fixture('gps.jpg'))
  const headsOnly = startSite(
    { templates: [page] },
    { MEDIA: { head: (key) => env.MEDIA.head(key) } },
  )
  for (const url of [photo.url, urls[0]]) {
    const old = await site.fetch(url, {
      headers: { 'If-None-Match': `"${url.split('/').at(-1)}"` },
    })
    expect([old.status, (await old.bytes()).length > 0]).toEqual([200, true])
    const etag = old.headers.get('ETag')
    expect((await headsOnly.fetch(url, { headers: { 'If-None-Match': etag } })).status).toBe(304)
    expect((await headsOnly.fetch(url, { method: 'HEAD' })).headers.get('ETag')).toBe(etag)
  }
  expect((await site.fetch(photo.url.replace('120', '121'), { method: 'HEAD' })).status).toBe(404)
})

it('serves nothing of a stored file that it cannot clean', async () => {
  const { site, photo } = await showing(fixture('photo.avif'))
  for (const damaged of [fixture('photo.avif').slice(0, 99), svg('SECRET')]) {
    await env.MEDIA.put(photo.id, damaged)
    const response = await site.fetch(photo.url)
    expect([response.status, response.headers.get('Cache-Control')]).toEqual([422, 'no-store'])
  }
})

it('gives the stored original as a download to those who may read', async () => {
  const file = svg('<metadata>SECRET</metadata>')
  const { site, photo } = await showing(file)
  const path = `/media/${photo.id}/original`
  const response = await site.api('GET', path, undefined, await bearerOf(site, 'read'))
  expect(textOf(await response.bytes())).toBe(file)
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'cache-control': 'no-store',
    'content-type': 'application/octet-stream',
    'content-disposition': `attachment; filename="${photo.id}"`,
    'content-security-policy': "sandbox; default-src 'none'",
    'x-content-type-options': 'nosniff',
  })
  expect([await site.status(`/api${path}`), await site.status(path)]).toEqual([401, 404])
  expect((await site.api('GET', path.replace('24x', '25x'))).status).toBe(404)
})

it('restores a file under its old id, though cut short, and serves what there is', async () => {
  const site = startSite({ templates: [page] })
  const file = fixture('gps.jpg').slice(0, -9)
  const id = `${await hashOf(file)}-7x7.jpg`
  const writer = await bearerOf(site, 'write')
  const restore = async (as) => (await site.api('POST', `/media?id=${as}`, file, writer)).status
  expect(await restore(id.replace('jpg', 'png'))).toBe(415)
  expect(await restore(`${id}/7x7-${'0'.repeat(16)}.jpg`)).toBe(422)
  expect(await restore(`${'0'.repeat(32)}-7x7.jpg`)).toBe(403)
  expect((await env.MEDIA.list()).objects).toEqual([])
  expect(await restore(id)).toBe(201)
  expect(await bytesAt(site, `/media/${id}`)).toEqual(join('\xff\xd8', file.slice(326)))
})

it('lets an admin restore a file that lost its metadata, but never over a stored one', async () => {
  const file = fixture('gps.jpg')
  const { site, photo } = await showing(file)
  const served = await bytesAt(site, photo.url)
  const { version } = await env.MEDIA.head(photo.id)
  expect(await upload(site, served, `?id=${photo.id}`)).toEqual(photo)
  expect((await env.MEDIA.head(photo.id)).version).toBe(version)

  await env.DB.exec('DELETE FROM media')
  expect((await upload(site, served, `?id=${photo.id}`)).bytes).toBe(file.length)
  expect(await stored(photo.id)).toEqual(file)

  await env.MEDIA.delete(photo.id)
  expect((await upload(site, await png(4, 4), `?id=${photo.id}`)).status).toBe(415)
  await upload(site, served, `?id=${photo.id}`)
  expect(await stored(photo.id)).toEqual(served)
})

it('gives the entry that has the same bytes under an older id, unless an id is asked for', async () => {
  const site = startSite({ templates: [page] })
  const file = fixture('turned.avif')
  const hash = await hashOf(file)
  const old = await upload(site, file, `?id=${hash}-120x60.avif`)
  expect(await upload(site, file)).toEqual(old)
  expect(await library(site)).toEqual([{ ...old, notes: undefined }])
  const upright = await upload(site, file, `?id=${hash}-60x120.avif`)
  expect([upright.width, await upload(site, file)]).toEqual([60, upright])
})
