import { env } from 'cloudflare:workers'
import { expect, it, vi } from 'vitest'
import { settle } from '../support/background.ts'
import { rowsRead, saveDraft, schedule, workOn } from '../support/drafts.ts'
import { pdf } from '../support/files.ts'
import { png, upload } from '../support/images.ts'
import { addChildren, block, coldExample } from '../support/site.ts'

async function start() {
  const site = coldExample()
  const [old, fresh, spare] = [
    await upload(site, await png(60, 40)),
    await upload(site, await png(30, 90)),
    await upload(site, await png(9, 9)),
  ]
  const shown = (more) => ({
    content: [block('image', 0, { image: { id: old.id, alt: 'Oak', ...more } })],
  })
  await site.import([
    { path: '/' },
    { path: '/field/', fields: shown() },
    { path: '/own/', fields: shown({ focus: { x: 0, y: 0 } }) },
    {
      path: '/rich/',
      fields: {
        content: [
          block('text', 0, {
            html: `<p><img src="${old.url}" alt="A" width="60" height="40"></p>`,
          }),
          block('markdown', 0, { source: `![B](${old.url})` }),
        ],
      },
    },
    { path: '/drafted/' },
    { path: '/trashed/', fields: shown() },
  ])
  await schedule(site, '/drafted/', { fields: shown() })
  await site.call('DELETE', '/pages/trashed/?trash=true')
  const uses = async ({ id }) =>
    (await site.call('GET', `/media/${id}/uses`)).uses.map(({ path, where }) => `${path} ${where}`)
  const unused = async () =>
    (await site.call('GET', '/media?unused=true')).media.map(({ id }) => id)
  const imageOn = async (path) => (await site.read(path)).fields.content[0].fields.image
  return { site, old, fresh, spare, shown, uses, unused, imageOn }
}

it('tells where an image is used, and which are not', async () => {
  const { site, old, fresh, spare, uses, unused } = await start()
  const everywhere = [
    '/field/ page',
    '/own/ page',
    '/rich/ page',
    '/drafted/ draft',
    '/trashed/ trash',
  ]
  expect([await uses(old), await unused()]).toEqual([everywhere, [spare.id, fresh.id]])
  await saveDraft(site, '/', { fields: { socialImage: { id: spare.id } } })
  await saveDraft(site, '/own/', { fields: { summary: `See ${fresh.url}` } })
  expect(await unused()).toEqual([])

  // As just after an upgrade, before the pages are indexed.
  await env.DB.batch(
    ['DELETE FROM media_uses', "INSERT INTO outbox SELECT 'index', id, 0 FROM pages"].map((text) =>
      env.DB.prepare(text),
    ),
  )
  expect(
    (await (await site.api('GET', `/media/${old.id}/uses`)).json()).uses.map(({ where }) => where),
  ).toEqual(['page', 'page', 'page', 'draft', 'trash'])
})

it('reads no pages to tell that', async () => {
  const { site, old, spare, uses, unused } = await start()
  await addChildren('/', 2_000)
  expect(
    await rowsRead(site, () =>
      Promise.all([uses(old), unused(), site.api('DELETE', `/media/${spare.id}`)]),
    ),
  ).toBeLessThan(200)
})

it('looks through each draft once, however many images there are', async () => {
  const { site, unused } = await start()
  await addChildren('/', 200)
  await env.DB.batch(
    [
      "INSERT INTO media (id, name, alt, bytes, created, words) SELECT printf('%032d-1x1.png', id), '', '', 1, 1, '' FROM pages",
      `INSERT OR IGNORE INTO drafts SELECT id, 1, 'a', 1, '', json_object('text', printf('"\\ /media/%032d-1x1.png', id)) FROM pages`,
    ].map((text) => env.DB.prepare(text)),
  )
  expect(await rowsRead(site, unused)).toBeLessThan(2_000)
  expect(await unused()).toHaveLength(3)
})

it('replaces an image in fields, texts, drafts and schedules, and leaves the trash', async () => {
  const { site, old, fresh, uses, imageOn } = await start()
  expect(await site.text('/field/')).toContain(old.id)
  expect(await site.call('POST', `/media/${old.id}/replace`, { with: fresh.id })).toEqual({
    changed: 4,
    refused: [],
    next: null,
  })
  expect([await uses(old), await imageOn('/own/')]).toEqual([
    ['/trashed/ trash'],
    { id: fresh.id, alt: 'Oak' },
  ])
  expect(await site.text('/field/')).not.toContain(old.id)
  expect((await site.read('/rich/')).fields.content.map(({ fields }) => fields)).toEqual([
    { html: `<p><img src="${fresh.url}" alt="A"></p>` },
    { source: `![B](${fresh.url})` },
  ])
  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 7_200_000)
  await site.cron()
  await settle()
  expect((await imageOn('/drafted/')).id).toBe(fresh.id)
})

it('leaves text that only looks like markup as it is, and starts again for a draft that is saved meanwhile', async () => {
  const { site, old, fresh } = await start()
  const summary = (url) => `a < b, <img src=${url} height=1>`
  await saveDraft(site, '/', { fields: { summary: summary(old.url) } })
  site.d1.before = async ({ sql }) => {
    if (!sql.includes('UPDATE "drafts"')) return
    site.d1.before = undefined
    await env.DB.prepare("UPDATE drafts SET version = 'other' WHERE page_id = 1").run()
  }
  await site.call('POST', `/media/${old.id}/replace`, { with: fresh.id })
  expect((await workOn(site, '/')).draft.content.fields.summary).toBe(summary(fresh.url))
})

it('replaces on any number of pages, in steps', async () => {
  const { site, old, fresh, shown, uses } = await start()
  await site.import(
    Array.from({ length: 230 }, (_, index) => ({ path: `/p${index}/`, fields: shown() })),
  )
  const steps = []
  for (let after = 0; after !== null; after = steps.at(-1).next)
    steps.push(await site.call('POST', `/media/${old.id}/replace`, { with: fresh.id, after }))
  expect([steps.map(({ changed }) => changed), await uses(old)]).toEqual([
    [99, 100, 35],
    ['/trashed/ trash'],
  ])
})

it("takes the library's focal point to the places that have none of their own", async () => {
  const { site, old, imageOn } = await start()
  let formerFocus
  for (const focus of [
    { x: 0.2, y: 0.3 },
    { x: 1, y: 1 },
  ]) {
    expect((await site.call('PATCH', `/media/${old.id}`, { focus })).focus).toEqual(focus)
    await site.call('POST', `/media/${old.id}/replace`, { with: old.id, formerFocus })
    expect([(await imageOn('/field/')).focus, (await imageOn('/own/')).focus]).toEqual([
      focus,
      { x: 0, y: 0 },
    ])
    formerFocus = focus
  }
  expect((await site.read('/rich/')).rev).toBe(1)
})

it('renames a file everywhere, and refuses a replacement that does not fit', async () => {
  const { site, old } = await start()
  const file = await site.call('POST', '/media?name=a (1).pdf', pdf())
  const content = [
    block('download', 0, { file }),
    block('markdown', 0, { source: `([Get it](${file.url})), or ${file.url}.` }),
  ]
  await site.put('/file/', { fields: { content } })
  const renamed = await site.call('PATCH', `/media/${file.id}`, { name: 'Prices $& more' })
  expect(renamed.name).toBe('Prices $& more.pdf')
  await site.call('POST', `/media/${file.id}/replace`, { with: file.id })
  expect((await site.read('/file/')).fields.content.map(({ fields }) => fields)).toEqual([
    { file: { id: file.id, name: renamed.name } },
    { source: `([Get it](${renamed.url})), or ${renamed.url}.` },
  ])
  expect(await site.status(file.url)).toBe(200)
  expect((await site.call('GET', '/media?q=prices')).media).toHaveLength(1)
  expect((await site.api('POST', `/media/${file.id}/replace`, { with: old.id })).status).toBe(422)

  const subtitles = await site.call('POST', '/media?name=a.vtt', 'WEBVTT\n\n')
  await site.put('/film/', {
    title: 'Film',
    fields: { content: [block('video', 0, { subtitles })] },
  })
  expect(
    (await site.call('POST', `/media/${subtitles.id}/replace`, { with: file.id })).refused,
  ).toMatchObject([
    { title: 'Film', problem: 'Block 1 (Video), Subtitles: Expected a file of the kind vtt' },
  ])
})
