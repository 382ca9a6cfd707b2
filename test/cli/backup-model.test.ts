import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { emptySite, folderWith } from '../support/cli.ts'
import { bundle } from '../support/runtime.ts'

const script = bundle('test/support/changing-site.ts')

/** The records of a backup, by kind. */
function recordsIn(file) {
  const lines = readFileSync(file, 'utf8').trim().split('\n').slice(1).map(JSON.parse)
  const kinds = Object.groupBy(lines, (line) => Object.keys(line)[0])
  return Object.fromEntries(
    Object.entries(kinds).map(([kind, each]) => [kind, each.map((line) => line[kind])]),
  )
}

async function editedSite(seed) {
  const site = await emptySite(script, { d1Databases: ['DB0', 'DB1'] })
  const lots = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 10_000 })
  let drawn = 0
  const pick = (list) => list[lots[drawn++ % lots.length] % list.length]
  let code = 0
  const use = (database) =>
    fetch(`${site.origin}/_use`, { method: 'POST', body: JSON.stringify({ code, database }) })

  let pages = []
  const somePath = () => pick(pages).path
  // Few names, so that paths are taken again and again.
  const newPath = () => `${pick(['/', somePath()])}${pick(['a', 'b', 'ü'])}/`
  const linked = () =>
    `<p>It’s <a data-page="${somePath()}">one</a> and <a data-page="${somePath()}">two</a></p>`
  const paragraph = () => ({ type: 'text', fields: { html: linked() } })
  const content = () => ({
    template: code === 2 ? 'page' : pick(['page', 'page', code === 0 ? 'post' : 'page']),
    title: `Title ${drawn}`,
    fields: [
      () => ({
        body: linked(),
        link: pick(['/terms.pdf', somePath()]),
        see: [somePath()],
        content: [
          paragraph(),
          { type: 'note', fields: { words: 'a' } },
          { type: 'card', fields: { link: somePath() } },
        ],
      }),
      () => ({ body: [paragraph()], link: somePath() }),
      () => ({
        body: 'a < b <script>',
        see: somePath(),
        content: [{ type: 'note', fields: { text: 'b' } }],
      }),
    ][code](),
  })
  const put = (path) =>
    site.api('PUT', `/pages${path}`, {
      ...content(),
      status: pick(['published', 'published', 'hidden', 'unpublished']),
    })
  const edits = [
    () => put(newPath()),
    () => put(newPath()),
    () => put(newPath()),
    () => put(somePath()),
    () =>
      site.api('PATCH', `/pages${somePath()}`, {
        access: pick([[], ['member']]),
        title: 'Patched',
      }),
    () => site.api('POST', '/move', { from: somePath(), to: newPath() }),
    () => site.api('POST', '/move', { from: somePath(), to: newPath() }),
    () => site.api('POST', '/reorder', { path: somePath(), side: 'before', sibling: somePath() }),
    () =>
      site.api(
        'DELETE',
        `/pages${pick(pages.slice(1))?.path ?? '/none/'}?recursive=${pick([true, false])}&trash=${pick([true, true, false])}`,
      ),
    async () =>
      site.api('POST', `/trash/${pick((await site.json('GET', '/trash')).trash)?.id}/restore`, {}),
    async () => {
      const { id, rev } = pick(pages)
      await site.api('PUT', `/drafts/${id}`, {
        version: 'a',
        replaces: [null, 'a'],
        baseRev: rev,
        content: content(),
      })
      if (pick([true, false]))
        await site.api('POST', `/drafts/${id}/publish`, { version: 'a', at: '2999-01-01' })
    },
  ]

  await use(0)
  await site.api('PUT', '/pages/', { template: 'page', title: 'Home' })
  async function edit(count) {
    for (let step = 1; step <= count; step++) {
      pages = (await site.json('GET', '/outline?selector=include=all')).pages
      await pick(edits)()
      if (step % 20 > 0) continue
      code = pick([0, 1, 2].filter((other) => other !== code))
      await use(0)
    }
  }
  return { site, edit, use }
}

it.each([1, 2, 3, 4])(
  'restores a backup after random edits and changes of the code (seed %i)',
  async (seed) => {
    const { site, edit, use } = await editedSite(seed)
    const folder = folderWith()
    const exported = async (name) => {
      await site.result('export', join(folder, name), '--all')
      const { site: _site, end: _end, ...records } = recordsIn(join(folder, name))
      return records
    }
    const shown = async ({ pages, redirects = [] }) => {
      await site.result('reindex')
      return Promise.all([...pages, ...redirects].map(({ path }) => site.text(path)))
    }
    const file = join(folder, 'backup')

    await edit(60)
    await site.result('reindex')
    const backup = await exported('backup')
    const pagesBefore = await shown(backup)
    expect(backup.pages.length).toBeGreaterThan(4)

    await use(1)
    await site.result('import', file, '--batch', '3')
    expect(await exported('restored')).toEqual(backup)
    expect(await shown(backup)).toEqual(pagesBefore)

    await use(0)
    // Too few for another change of the code, which would upgrade items as they are read.
    for (let round = 0; round < 3; round++) await edit(19)
    const changed = await exported('changed')
    const planned = await site.result('import', file, '--batch', '3', '--dry-run')
    expect(await exported('untouched')).toEqual(changed)
    expect(planned.notes.join()).toMatch(/moves|trash/)
    await site.result('import', file, '--batch', '3')
    await site.result('reindex')

    const after = await exported('after')
    const byId = new Map(after.pages.map((page) => [page.id, page]))
    const trashed = backup.trash?.map(({ id }) => id) ?? []
    const comparable = ({ rev: _rev, ...page }) => page
    expect(backup.pages.map(({ id }) => comparable(byId.get(id)))).toEqual(
      backup.pages.map(comparable),
    )
    // Nothing that came later is lost, and the tree is sound.
    expect(changed.pages.filter(({ id }) => !byId.has(id))).toEqual([])
    const isRestricted = (pages, { path }) =>
      pages.some((above) => path.startsWith(above.path) && above.access.length > 0)
    const later = changed.pages.filter(({ id }) => !backup.pages.some((page) => page.id === id))
    expect(
      later.filter(
        (page) =>
          isRestricted(changed.pages, page) && !isRestricted(after.pages, byId.get(page.id)),
      ),
    ).toEqual([])
    const kept = new Set([...byId.keys(), ...(after.trash ?? []).map(({ id }) => id)])
    expect(
      [...trashed, ...(changed.trash ?? []).map(({ id }) => id)].filter((id) => !kept.has(id)),
    ).toEqual([])
    const { trash } = await site.json('GET', '/trash')
    expect(trash.reduce((sum, { pages }) => sum + pages, 0)).toBe(after.trash?.length ?? 0)
    for (const { path, children } of (await site.json('GET', '/outline?selector=include=all'))
      .pages) {
      const below = after.pages.filter(
        (page) => page.path !== '/' && page.path.replace(/[^/]+\/$/, '') === path,
      )
      const found = await site.json(
        'GET',
        `/outline?${new URLSearchParams({ selector: `parent=${path}, include=all` })}`,
      )
      expect([children, found.pages.length], path).toEqual([below.length, below.length])
    }
  },
)
