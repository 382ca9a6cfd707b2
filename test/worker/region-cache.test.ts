import { env } from 'cloudflare:workers'
import fc from 'fast-check'
import { defineRegion, defineTemplate, field, html } from 'flexedge'
import { menuLink, menuRenderer } from 'flexedge/uikit'
import { expect, it } from 'vitest'
import { block, startSite } from '../support/site.ts'

const regions = {
  menu: defineRegion('menu', field.blocks({ renderer: menuRenderer, blocks: [menuLink] })),
  settings: defineRegion('settings', { motto: field.text(), featured: field.page() }),
}
const page = defineTemplate({
  name: 'page',
  regions,
  // So that each request is a miss.
  cache: false,
  fields: { note: field.text(), related: field.page() },
  render({ title, fields }, { regions: { menu, settings } }) {
    const { motto, featured } = settings
    const parts = [title, fields.related?.title, motto, featured?.title, featured?.fields.note]
    return html`${parts.join('|')}|${featured?.fields.related?.title}|${menu.render()}`
  },
})
const definition = {
  templates: [page],
  roles: ['member'],
  languages: { en: '/', de: '/de/' },
  visitor: ({ headers }) =>
    headers.has('Member') ? { name: 'Member', roles: ['member'] } : undefined,
}

const settingsWith = (fields) => ({ template: '_settings', title: 'Settings', fields })
const menuOf = (...paths) => ({
  template: '_menu',
  title: 'Menu',
  fields: { content: paths.map((path) => block('menu-link', 0, { page: path })) },
})

/** One isolate that writes, and one that has kept the regions. */
async function isolates() {
  const [writer, reader] = [startSite(definition), startSite(definition)]
  await writer.import([
    ...['/', '/de/', '/c/'].map((path) => ({ path })),
    { path: '/a/', fields: { note: 'Note', related: '/c/' } },
    { path: '/b/', fields: { related: '/a/' } },
    { path: '/d/', fields: { related: '/b/' } },
    { path: '/_menu/', ...menuOf('/a/', '/b/') },
    { path: '/_settings/', ...settingsWith({ motto: 'First motto', featured: '/a/' }) },
    { path: '/de/_settings/', ...settingsWith({ motto: 'Erstes Motto' }) },
  ])
  await reader.text('/')
  return { writer, reader }
}

const cold = (path) => startSite(definition).text(path)

it('reads the regions once, and then the page alone, in one round trip each time', async () => {
  const { writer } = await isolates()
  const site = startSite(definition)
  const bytesOfMiss = async () => {
    const calls = await site.calls(() => site.text('/c/'))
    expect(calls).toHaveLength(1)
    return calls[0].bytesRead
  }
  await site.text('/missing/')
  const kept = await bytesOfMiss()
  await writer.patch('/b/', { title: 'B' })
  const [afterWrite, keptAnew, keptAgain] = [
    await bytesOfMiss(),
    await bytesOfMiss(),
    await bytesOfMiss(),
  ]
  expect(Math.max(kept, keptAgain) * 2).toBeLessThan(Math.min(afterWrite, keptAnew))
})

it.each([
  ['a region is edited', (site) => site.put('/_settings/', settingsWith({ motto: 'Second' }))],
  ['a region is deleted', (site) => site.remove('/_menu/')],
  ['a linked page is renamed', (site) => site.patch('/b/', { title: 'New title' })],
  ['a linked page is moved', (site) => site.call('POST', '/move', { from: '/b/', to: '/c/b/' })],
  ['a linked page is unpublished', (site) => site.patch('/a/', { status: 'unpublished' })],
  ['a linked page is restricted', (site) => site.patch('/a/', { access: ['member'] })],
  ['a page two steps away is renamed', (site) => site.patch('/c/', { title: 'Far' })],
])('shows at once what another isolate has written when %s', async (_name, write) => {
  const { writer, reader } = await isolates()
  const before = await reader.text('/')
  await write(writer)
  const expected = await cold('/')
  expect(expected).not.toBe(before)
  for (let request = 0; request < 3; request++) expect(await reader.text('/')).toBe(expected)
})

it('takes a page from the read that came nearer to it, with its references', async () => {
  const { reader } = await isolates()
  const calls = await reader.calls(async () =>
    expect(await reader.text('/d/')).toContain('|/a/|Note|/c/|'),
  )
  expect(calls).toHaveLength(1)
})

it('notices a restored database whose log has reached the same number', async () => {
  const { reader } = await isolates()
  await env.DB.batch([
    env.DB.prepare("UPDATE pages SET fields = replace(fields, 'First', 'Restored')"),
    env.DB.prepare("UPDATE changes SET key = key || '-other'"),
  ])
  expect(await reader.text('/')).toContain('Restored motto')
})

it('keeps nothing while the log is empty, since no write could be noticed', async () => {
  await isolates()
  await env.DB.prepare('DELETE FROM changes').run()
  const site = startSite(definition)
  await site.text('/')
  await env.DB.prepare("UPDATE pages SET fields = replace(fields, 'First', 'Restored')").run()
  expect(await site.text('/')).toContain('Restored motto')
})

it('does not show a stranger the restricted region that it has shown to a member', async () => {
  const { writer, reader } = await isolates()
  await writer.patch('/_settings/', { access: ['member'] })
  const headers = { Member: 'yes' }
  for (let round = 0; round < 3; round++) {
    expect(await (await reader.fetch('/', { headers })).text()).toContain('First motto')
    expect(await reader.text('/')).not.toContain('First motto')
  }
})

it('answers as a new isolate does, in any order of writes and reads', async () => {
  const paths = fc.constantFrom('/a/', '/b/', '/c/')
  const read = fc.constantFrom('/', '/a/', '/b/', '/c/', '/de/', '/de/missing/', '/_menu/')
  const write = fc.oneof(
    fc.tuple(paths, fc.record({ title: fc.stringMatching(/^[a-z]{4}$/) })),
    fc.tuple(paths, fc.record({ status: fc.constantFrom('published', 'unpublished') })),
    fc.tuple(paths, fc.record({ fields: fc.record({ related: paths }) })),
    fc.tuple(
      fc.constantFrom('/_settings/', '/de/_settings/'),
      fc.record({ fields: fc.record({ featured: paths }) }),
    ),
  )
  const step = fc.oneof({ arbitrary: read, weight: 5 }, { arbitrary: write, weight: 1 })
  const { writer, reader } = await isolates()
  for (const [index, each] of fc.sample(step, { seed: 18, numRuns: 150 }).entries()) {
    if (Array.isArray(each)) await writer.patch(...structuredClone(each))
    else expect(await reader.text(each), `${each} at step ${index}`).toBe(await cold(each))
  }
})
