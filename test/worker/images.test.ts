import { env } from 'cloudflare:workers'
import { defineTemplate, field } from 'flexedge'
import { imageMeta } from 'image-meta'
import { expect, it } from 'vitest'
import { png, upload } from '../support/images.ts'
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
  ['HTML', '<html><script>alert(1)</script>', /not an image/],
  ['nothing', '', /not an image/],
  ['a cut PNG', new Uint8Array([137, 80, 78, 71, 13, 10, 26, 10]), /not an image/],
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
