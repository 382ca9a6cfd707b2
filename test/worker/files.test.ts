import { env } from 'cloudflare:workers'
import { zipSync } from 'fflate'
import { defineBlock, defineRegion, defineTemplate, field, html } from 'flexedge'
import {
  audio,
  contentRenderer,
  download,
  embed,
  image,
  restrictedGallery,
  text,
  video,
} from 'flexedge/uikit'
import { describe, expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { bytesOf, longVideo, pdf } from '../support/files.ts'
import { png, upload } from '../support/images.ts'
import { behindCdn } from '../support/model-cdn.ts'
import { addChildren, block, failing, ORIGIN, startSite } from '../support/site.ts'
import { signUp } from '../support/users.ts'

const MB = 1024 * 1024
const gate = defineBlock({
  name: 'gate',
  protected: true,
  showsChildren: (_block, ctx) => ctx.visitor.roles.includes('gold'),
})
const greeting = defineBlock({
  name: 'greeting',
  protected: true,
  fields: { open: field.image(), secret: field.file() },
  render: ({ open, secret }, ctx) =>
    html`${open?.url} ${ctx.visitor.name} ${ctx.visitor.roles.includes('gold') && secret?.url}`,
})
const content = field.blocks({
  renderer: contentRenderer,
  blocks: [audio, download, embed, gate, greeting, image, restrictedGallery, text, video],
})
const fields = {
  content,
  paper: field.file(),
  sample: field.file({ public: true }),
  papers: field.files({ accept: ['pdf'] }),
  photo: field.image(),
}
const regions = { footer: defineRegion('footer', content) }
const render = ({ fields }) =>
  html`${fields.paper?.url}|${fields.papers.map(({ name, bytes, type }) => `${name} ${bytes} ${type};`)}|${fields.photo?.size(20, 20).url} ${fields.photo?.size(20).url}|${fields.content.render()}`
const definition = (lesson = { access: ['member'] }) => ({
  roles: ['member', 'gold'],
  visitor(request) {
    const roles = request.headers.get('X-Roles')
    return roles === null
      ? undefined
      : { name: request.headers.get('X-Name') ?? 'Visitor', roles: roles.split(' ') }
  },
  templates: [
    defineTemplate({ name: 'page', fields, regions, render }),
    defineTemplate({ name: 'lesson', fields, render, ...lesson }),
  ],
})

async function start() {
  const site = startSite(definition())
  await site.put('/', {})
  const statusFor = async (url, roles, headers) => {
    const response = await site.fetch(url, {
      headers: { ...(roles && { 'X-Roles': roles }), ...headers },
    })
    await response.arrayBuffer()
    return response.status
  }
  /** For a stranger, a member and a gold member. */
  const who = (url) =>
    Promise.all([undefined, 'member', 'member gold'].map((roles) => statusFor(url, roles)))
  return { ...site, statusFor, who }
}

const zip = (...names) => zipSync(Object.fromEntries(names.map((name) => [name, bytesOf('<x/>')])))
const stored = (type) =>
  zipSync({ mimetype: [bytesOf(type), { level: 0 }], 'content.xml': bytesOf('<x/>') })

describe('an upload', () => {
  it('is judged by its content, and named by its true extension', async () => {
    const site = await start()
    const cases = [
      [pdf(), 'page.html', 'page.html.pdf', 'application/pdf'],
      [
        zip('[Content_Types].xml', '_rels/.rels', 'word/document.xml'),
        '',
        'file.docx',
        /wordprocessingml/,
      ],
      [
        zip('_rels/.rels', 'xl/workbook.xml'),
        'C:\\Users\\Prices.XLSX',
        'Prices.XLSX',
        /spreadsheetml/,
      ],
      [zip('_rels/.rels', 'ppt/presentation.xml'), 'talk.pdf', 'talk.pdf.pptx', /presentationml/],
      [stored('application/vnd.oasis.opendocument.text'), 'a', 'a.odt', /opendocument.text/],
      [stored('application/epub+zip'), 'a', 'a.epub', /epub/],
      [zip('word/list.txt'), 'a', 'a.zip', 'application/zip'],
      [bytesOf('\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0'), 'old.xls', 'old.xls', /ms-excel/],
      [bytesOf('{\\rtf1 a}'), 'a.doc', 'a.doc.rtf', /rtf/],
      [bytesOf('\x1f\x8b\x08\0'), 'a.tar.gz', 'a.tar.gz', /gzip/],
      [bytesOf('ID3\x04\0\0'), 'a\u202egpj.mp3', 'agpj.mp3', 'audio/mpeg'],
      [bytesOf('RIFF\0\0\0\0WAVEfmt '), 'a', 'a.wav', 'audio/wav'],
      [bytesOf('OggS\0\x02OpusHead'), 'a', 'a.ogg', 'audio/ogg'],
      [bytesOf('\0\0\0\x20ftypM4A '), 'a', 'a.m4a', 'audio/mp4'],
      [bytesOf('\0\0\0\x20ftypisom'), 'a', 'a.mp4', 'video/mp4'],
      [bytesOf('\x1aE\xdf\xa3\x9fB\x82\x84webm'), 'a', 'a.webm', 'video/webm'],
      [bytesOf('\xef\xbb\xbfWEBVTT\n'), 'a', 'a.vtt', 'text/vtt'],
      [bytesOf('a;b\n1;2'), 'list.csv', 'list.csv', 'text/csv'],
      [await png(2, 2), 'image.txt', 'image.txt', 'image/png'],
    ]
    for (const [bytes, given, name, type] of cases) {
      const answer = await upload(site, bytes, `?${new URLSearchParams({ name: given })}`)
      expect([answer.name, answer.type, answer.bytes], given).toEqual([
        name,
        expect.stringMatching(type),
        bytes.length,
      ])
    }
    const listed = async (kind) => (await site.call('GET', `/media?kind=${kind}`)).media.length
    expect([await listed('file'), await listed('image')]).toEqual([cases.length - 1, 1])
  })

  it.each([
    ['<!DOCTYPE html><script>alert(1)</script>', 'a.pdf'],
    [' <html>', 'a.txt'],
    ['MZ\x90\0', 'a.pdf'],
    ['\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0', 'setup.msi'],
    ['alert(1)', 'a.js'],
    ['\0\0\0\x18ftypheic\0\0\0\0', 'a.mp4'],
    ['', 'a.txt'],
  ])('of %j as %s is refused, and nothing is stored', async (text, name) => {
    const site = await start()
    const response = await site.api('POST', `/media?name=${name}`, bytesOf(text))
    expect([response.status, (await env.MEDIA.list()).objects]).toEqual([415, []])
  })

  it('of several parts arrives whole, once, and leaves nothing behind', async () => {
    const site = await start()
    const first = await upload(site, longVideo(11 * MB, 100_000), '?name=a')
    expect(await upload(site, longVideo(11 * MB, 100_000), '?name=b')).toEqual(first)
    const served = await (await site.fetch(first.url)).bytes()
    const hash = new Uint8Array(
      await crypto.subtle.digest(
        'SHA-256',
        await new Response(longVideo(11 * MB, 100_000)).bytes(),
      ),
      0,
      16,
    ).toHex()
    expect([
      first.id,
      new Uint8Array(await crypto.subtle.digest('SHA-256', served), 0, 16).toHex(),
    ]).toEqual([`${hash}-${11 * MB}.mp4`, hash])
    expect((await env.MEDIA.list()).objects.map(({ key }) => key)).toEqual([first.id])
  })

  it('past 100 MB, or one that breaks off, leaves nothing', async () => {
    const site = await start()
    const refused = await site.api('POST', '/media', longVideo(100 * MB + 1, MB))
    expect([refused.status, (await refused.json()).detail]).toEqual([
      413,
      'A file is at most 100 MB',
    ])
    let passed = 0
    const breaking = longVideo(20 * MB, MB).pipeThrough(
      new TransformStream({
        transform: (chunk, out) =>
          ++passed > 7 ? out.error(new Error('Gone')) : out.enqueue(chunk),
      }),
    )
    expect((await site.api('POST', '/media', breaking)).ok).toBe(false)
    expect([(await env.MEDIA.list()).objects, (await site.call('GET', '/media')).media]).toEqual([
      [],
      [],
    ])
  })

  it('of a backup must be the file that its id names', async () => {
    const site = await start()
    const { id } = await upload(site, pdf())
    expect((await site.api('POST', `/media?id=${id}`, pdf('Other'))).status).toBe(422)
  })

  it('of AVIF says that it may not be resized', async () => {
    const site = await start()
    const avif = await (
      await env.IMAGES.input(new Blob([await png(8, 8)]).stream()).output({ format: 'image/avif' })
    )
      .response()
      .bytes()
    expect([(await upload(site, avif)).notes, (await upload(site, await png(8, 8))).notes]).toEqual(
      [[expect.stringMatching(/cannot resize AVIF/)], undefined],
    )
  })
})

describe('a file', () => {
  it('is written as its upload was answered, and refused where it does not fit', async () => {
    const site = await start()
    const [paper, sound, picture] = [
      await upload(site, pdf(), '?name=Pr%C3%BCfung%20%231.pdf'),
      await upload(site, bytesOf('fLaC\0')),
      await upload(site, await png(2, 2)),
    ]
    await site.put('/a/', { fields: { paper, papers: [paper] } })
    expect(await site.text('/a/')).toContain(
      `/media/${paper.id}/Pr%C3%BCfung%20%231.pdf|Prüfung #1.pdf 21 application/pdf;`,
    )
    const refusal = async (fields) =>
      (await (await site.api('PATCH', '/pages/a/', { fields })).json()).detail
    expect(await refusal({ papers: [sound] })).toMatch(/of the kind pdf/)
    expect(await refusal({ paper: picture })).toMatch(/no image/)
    expect(await refusal({ photo: paper })).toMatch(/for an image/)
    expect(await refusal({ paper: { id: `${'0'.repeat(32)}-5.pdf` } })).toMatch(
      /No file has the id/,
    )
    expect((await site.api('DELETE', `/media/${paper.id}`)).status).toBe(409)
  })

  it("gets the library's name where it is placed by its id alone", async () => {
    const site = await start()
    const { id } = await upload(site, pdf(), '?name=Terms.pdf')
    const fields = {
      papers: [{ id }, { id, name: 'Own.pdf' }],
      content: [block('download', 0, { file: { id } })],
    }
    await site.import([{ path: '/a/', fields }])
    expect(await site.text('/a/')).toMatch(/Terms.pdf.*Own.pdf.*Terms.pdf/s)
    expect(await site.import([{ path: '/a/', fields }])).toMatchObject({ unchanged: 1 })
  })

  it("is served under the library's name, and never as something to run", async () => {
    const site = await start()
    const { id } = await upload(
      site,
      pdf('<script>'),
      `?${new URLSearchParams({ name: 'Zoë "a";\r\nX: y.pdf' })}`,
    )
    expect(
      Object.fromEntries((await site.fetch(`/media/${id}/evil.html`, { method: 'HEAD' })).headers),
    ).toMatchObject({
      'content-type': 'application/pdf',
      'content-disposition': `attachment; filename="Zo_ _a_;X: y.pdf"; filename*=UTF-8''Zo%C3%AB%20%22a%22%3BX%3A%20y.pdf`,
      'content-length': '24',
      'content-security-policy': expect.stringMatching(/^sandbox/),
      'x-content-type-options': 'nosniff',
      'accept-ranges': 'bytes',
    })
  })

  it('is served in ranges, and only when it has changed', async () => {
    const site = await start()
    const { url } = await upload(site, bytesOf('fLaC456789'))
    const { etag, 'last-modified': modified } = Object.fromEntries(
      (await site.fetch(url, { method: 'HEAD' })).headers,
    )
    const cases = [
      [{ Range: 'bytes=4-6' }, 206, '456', 'bytes 4-6/10'],
      [{ Range: 'bytes=8-' }, 206, '89', 'bytes 8-9/10'],
      [{ Range: 'bytes=-3' }, 206, '789', 'bytes 7-9/10'],
      [{ Range: 'bytes=-30' }, 206, 'fLaC456789', 'bytes 0-9/10'],
      [{ Range: 'bytes=9-99', 'If-Range': etag }, 206, '9', 'bytes 9-9/10'],
      [{ Range: 'bytes=0-0', 'If-Range': modified }, 206, 'f', 'bytes 0-0/10'],
      [{ Range: 'bytes=10-' }, 416, '', 'bytes */10'],
      [{ Range: 'bytes=-0' }, 416, '', 'bytes */10'],
      ...['bytes=5-4', 'bytes=0-1,4-5', 'lines=1-2'].map((Range) => [
        { Range },
        200,
        'fLaC456789',
        null,
      ]),
      [{ Range: 'bytes=4-6', 'If-Range': '"other"' }, 200, 'fLaC456789', null],
      [{ 'If-None-Match': etag }, 304, '', null],
      [{ 'If-Modified-Since': modified }, 304, '', null],
      [{ 'If-None-Match': '"other"', 'If-Modified-Since': modified }, 200, 'fLaC456789', null],
    ]
    for (const [headers, ...expected] of cases) {
      const response = await site.fetch(url, { headers })
      expect(
        [
          response.status,
          new TextDecoder().decode(await response.bytes()),
          response.headers.get('Content-Range'),
        ],
        JSON.stringify(headers),
      ).toEqual(expected)
    }
  })
})

describe('who gets a file or an image', () => {
  it('follows the page through a restriction, at the CDN too, and stays closed once it is off the page', async () => {
    skippingClock()
    const site = await start()
    const { visit } = behindCdn(site)
    const [paper, photo] = [await upload(site, pdf()), await upload(site, await png(40, 40))]
    await site.import([{ path: '/club/' }, { path: '/club/a/', fields: { paper, photo } }])
    const urls = [
      paper.url,
      photo.url,
      (await site.text('/club/a/'))
        .match(/\S+webp/)[0]
        .split('|')
        .at(-1),
    ]
    const seen = async () => (await Promise.all(urls.map(visit))).map(({ status }) => status)
    expect([await seen(), (await visit(photo.url)).hit]).toEqual([[200, 200, 200], true])

    await site.patch('/club/', { access: ['member'] })
    for (const url of urls) {
      const response = await site.fetch(url, { headers: { 'X-Roles': 'member' } })
      expect([
        response.status,
        response.headers.get('Cache-Control'),
        (await response.bytes()).length > 0,
      ]).toEqual([200, 'no-store', true])
    }
    expect(await seen()).toEqual([403, 403, 403])
    const etag = `"${paper.id}"`
    expect([
      await site.statusFor(paper.url, undefined, { 'If-None-Match': etag }),
      await site.statusFor(paper.url, 'gold', { Range: 'bytes=0-3' }),
    ]).toEqual([403, 403])

    await site.patch('/club/a/', { fields: { paper: null } })
    await site.call('DELETE', '/pages/club/?recursive=true')
    expect([await seen(), await site.who(paper.url), await site.who(photo.url)].flat()).toEqual(
      Array(9).fill(403),
    )
    const { cookie } = await signUp(site, 'editor')
    const bearer = (token) => ({ Authorization: `Bearer ${token}` })
    expect(
      await Promise.all(
        [{ Cookie: cookie }, bearer('test-token'), bearer('wrong')].map((headers) =>
          site.statusFor(paper.url, undefined, headers),
        ),
      ),
    ).toEqual([200, 200, 403])
  })

  it('leaves the CDN when its only public use ends, or its first restricted one begins', async () => {
    skippingClock()
    const site = await start()
    const { visit } = behindCdn(site)
    const [photo, fresh] = [
      await upload(site, await png(4, 4)),
      await upload(site, await png(5, 5)),
    ]
    await site.import([
      { path: '/a/', fields: { photo } },
      { path: '/b/', template: 'lesson', fields: { photo } },
    ])
    const seen = async () => [(await visit(photo.url)).status, (await visit(fresh.url)).status]
    expect(await seen()).toEqual([200, 200])
    await site.put('/c/', { template: 'lesson', fields: { photo: fresh } })
    expect([await seen(), (await visit(photo.url)).hit]).toEqual([[200, 403], true])
    await site.patch('/a/', { status: 'unpublished' })
    expect(await seen()).toEqual([403, 403])
  })

  it('is not offered to the CDN long after D1 was asked', async () => {
    const clock = skippingClock()
    const site = await start()
    const { url } = await upload(site, await png(4, 4))
    site.d1.after = () => clock.advance(2_000)
    expect((await site.fetch(url, { method: 'HEAD' })).headers.get('CDN-Cache-Control')).toBe(
      'no-store',
    )
  })

  it('stays closed when one write opens its page and takes it off', async () => {
    const site = await start()
    const paper = await upload(site, pdf())
    await site.put('/a/', { access: ['gold'], fields: { paper } })
    await site.patch('/a/', { access: [], fields: { paper: null } })
    expect(await site.who(paper.url)).toEqual([403, 403, 403])
  })

  it('depends on every place that has it', async () => {
    const site = await start()
    const files = {}
    for (const name of [
      'teaser',
      'linked',
      'both',
      'gated',
      'gatedLesson',
      'region',
      'hidden',
      'draft',
      'own',
    ])
      files[name] = await upload(site, pdf(name))
    const [shown, gallery] = [
      await upload(site, await png(3, 3)),
      await upload(site, await png(4, 4)),
    ]
    const gated = (file) => [block('gate'), block('download', 1, { file })]
    await site.import([
      {
        path: '/lesson/',
        template: 'lesson',
        fields: {
          sample: files.teaser,
          papers: [files.hidden],
          content: [
            block('text', 0, { html: `<a href="${ORIGIN}${files.linked.url}">a</a>` }),
            ...gated(files.gatedLesson),
          ],
        },
      },
      { path: '/gold/', access: ['gold'], fields: { paper: files.both } },
      { path: '/members/', access: ['member'], fields: { paper: files.both } },
      {
        path: '/draft/',
        access: ['member'],
        status: 'unpublished',
        fields: { paper: files.draft },
      },
      { path: '/_footer/', template: '_footer', fields: { content: gated(files.region) } },
      {
        path: '/open/',
        fields: {
          content: [
            ...gated(files.gated),
            block('download', 0, { file: files.hidden }, { hidden: true }),
            block('greeting', 0, { open: shown, secret: files.own }),
            block('restricted-gallery', 0, { images: [gallery], roles: ['gold'] }),
          ],
        },
      },
    ])
    const found = {}
    for (const [name, { url }] of Object.entries({ ...files, shown, gallery }))
      found[name] = (await site.who(url)).map((status) => (status === 200 ? '+' : '-')).join('')
    expect(found).toEqual({
      teaser: '+++',
      shown: '+++',
      linked: '-++',
      both: '-++',
      hidden: '-++',
      gated: '--+',
      gatedLesson: '--+',
      region: '--+',
      own: '--+',
      gallery: '--+',
      draft: '---',
    })
    expect([
      await site.statusFor(files.gatedLesson.url, 'gold'),
      await site.statusFor(files.own.url, 'member', { 'X-Name': files.own.url }),
    ]).toEqual([403, 403])
  })

  it('follows a deploy that restricts a template', async () => {
    const open = startSite(definition({}))
    const paper = await upload(open, pdf())
    await open.import([{ path: '/' }, { path: '/a/', template: 'lesson', fields: { paper } }])
    expect([await open.status(paper.url), await startSite(definition()).status(paper.url)]).toEqual(
      [200, 403],
    )
  })

  it('takes one query of a few rows for an image on 5,000 pages', async () => {
    const site = await start()
    const photo = await upload(site, await png(4, 4))
    await addChildren('/', 5_000)
    await env.DB.prepare("INSERT INTO media_uses SELECT ?, id, 'photo', '', 0 FROM pages")
      .bind(photo.id)
      .run()
    const calls = await site.calls(() => site.statusFor(photo.url))
    expect(calls.map(({ rowsRead }) => rowsRead < 50)).toEqual([true])
  })

  it('while D1 is down, is only what KV has for the referring page', async () => {
    const site = await start()
    const [photo, paper] = [await upload(site, await png(4, 4)), await upload(site, pdf())]
    await site.import([
      {
        path: '/a/',
        fields: { photo, content: [block('download', 0, { file: paper }, { hidden: true })] },
      },
      { path: '/b/', access: ['member'], fields: { paper } },
    ])
    await settle()
    site.d1.before = failing('D1 is down')
    const from = (path) => ({ Referer: ORIGIN + path })
    expect([
      await site.statusFor(photo.url, undefined, from('/a/')),
      await site.statusFor(paper.url, 'member', from('/b/')),
      await site.statusFor(paper.url),
      await site.statusFor(paper.url, undefined, from('/a/')),
    ]).toEqual([200, 503, 503, 503])
  })

  it('is told to a browser as a page, with the way to sign in', async () => {
    const site = await start()
    const paper = await upload(site, pdf())
    await site.put('/a/', { access: ['member'], fields: { paper } })
    for (const url of [paper.url, '/a/']) {
      const response = await site.fetch(url, { headers: { Accept: 'text/html' } })
      expect([
        response.status,
        response.headers.get('Cache-Control'),
        await response.text(),
      ]).toEqual([
        403,
        expect.stringContaining('no-store'),
        expect.stringContaining('<a href="/admin/">Sign in</a>'),
      ])
    }
  })
})

it('crops an image around its focal point, in a size that visitors cannot make up', async () => {
  const site = await start()
  const { id } = await upload(site, await png(200, 40))
  const urlsFor = async (focus) => {
    await site.put('/a/', { fields: { photo: { id, focus } } })
    return (await site.text('/a/')).match(/\/media\/[^ |]+/g)
  }
  const [[left, scaled], [right], [, plain]] = [
    await urlsFor({ x: 0.1, y: 0.5 }),
    await urlsFor({ x: 0.9, y: 0.5 }),
    await urlsFor(null),
  ]
  const asked = []
  const IMAGES = {
    input: (stream) => ({
      transform: (options) =>
        asked.push(options.gravity) && env.IMAGES.input(stream).transform(options),
    }),
  }
  const watched = startSite(definition(), { IMAGES })
  expect([
    await watched.status(left),
    await watched.status(right),
    await watched.status(left.replace('-10x50-', '-11x50-')),
    scaled,
  ]).toEqual([200, 200, 404, plain])
  expect(asked).toEqual([0.1, 0.9].map((x) => ({ x, y: 0.5, mode: 'box-center' })))
  expect(
    (await site.api('PATCH', '/pages/a/', { fields: { photo: { id, focus: { x: 50, y: 50 } } } }))
      .status,
  ).toBe(422)
})

it('embeds a video by any of its addresses, with nothing that a browser would fetch', async () => {
  const site = await start()
  const players = {
    'https://www.youtube.com/watch?v=aqz-KE-bpKQ&t=1m5s':
      'https://www.youtube-nocookie.com/embed/aqz-KE-bpKQ?autoplay=1&amp;start=65',
    'youtu.be/aqz-KE-bpKQ?si=x': 'embed/aqz-KE-bpKQ?autoplay=1&amp;start=0',
    'https://m.youtube.com/shorts/aqz-KE-bpKQ': 'embed/aqz-KE-bpKQ?',
    'https://vimeo.com/channels/staffpicks/1084537':
      'https://player.vimeo.com/video/1084537?autoplay=1&amp;dnt=1#t=0s',
    'https://vimeo.com/1084537/abc123#t=30s':
      'video/1084537?autoplay=1&amp;dnt=1&amp;h=abc123#t=30s',
  }
  const write = (url) =>
    site.api('PUT', '/pages/a/', {
      template: 'page',
      title: '',
      fields: { content: [block('embed', 0, { url })] },
    })
  for (const [url, player] of Object.entries(players)) {
    await write(url)
    const markup = await site.text('/a/')
    expect([markup.includes(player), /src=|<iframe/.test(markup)], markup).toEqual([true, false])
  }
  for (const url of [
    'https://youtube.com.example.org/watch?v=aqz-KE-bpKQ',
    'javascript:alert(1)//youtu.be/aqz-KE-bpKQ',
    'https://www.youtube.com/playlist?list=PL1',
    'https://vimeo.com/showcase/12',
  ])
    expect((await write(url)).status, url).toBe(422)
})
