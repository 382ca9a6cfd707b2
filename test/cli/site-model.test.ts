import { join } from 'node:path'
import fc from 'fast-check'
import { afterEach, expect, it, vi } from 'vitest'
import { exportSite } from '../../src/cli/backup/export.ts'
import { importFiles } from '../../src/cli/import/index.ts'
import { undo } from '../../src/cli/import/undo.ts'
import { emptySite, folderWith } from '../support/cli.ts'
import { bundle, TOKEN } from '../support/runtime.ts'
import { Model } from '../support/site-model.ts'

// Random steps on a site with every module, and on a model of it. After each, both must show the same
// to a stranger and to each buyer, and so must a second site that is made from a backup.
// A new feature joins by adding a step to STEPS, and what it means for visitors to the model.

const script = bundle('test/support/whole-site.ts')
const VISITORS = ['', 'ada@site.test', 'bob@site.test']
/** Few, so that paths are taken again and again. */
const NAMES = ['a', 'b']
const MAX_PAGES = 14

afterEach(() => vi.restoreAllMocks())

const command = (run, site, args, options) =>
  run({ args, options: { url: site.origin, token: TOKEN, ...options } })

async function post(site, path, body) {
  const response = await fetch(site.origin + path, { method: 'POST', body })
  expect(response.ok, await response.text()).toBe(true)
  return response
}

class Run {
  model = new Model()
  folder = folderWith()
  /** How far the site's clock is ahead. */
  skipped = 0
  #texts = 0

  constructor(site, copy, seed) {
    Object.assign(this, { site, copy })
    this.lots = fc.sample(fc.noBias(fc.nat(9_999)), { seed, numRuns: 5_000 })
  }

  pick(list) {
    return list[this.lots.pop() % list.length]
  }

  newText() {
    return `text ${++this.#texts}`
  }

  async call(method, path, body) {
    const response = await this.site.api(method, path, body)
    const text = await response.text()
    expect(response.ok, text).toBe(true)
    return text && JSON.parse(text)
  }

  /** Any but the home pages and the 404 page. */
  get ordinary() {
    return this.model.live.filter(({ id }) => !this.fixed.includes(id))
  }

  get parents() {
    return this.model.live.filter(({ id }) => id !== this.named.notFound)
  }

  /** Values of the fields that point at pages, as the site and as the model have them. */
  somePointers(holder) {
    const [see, list] = [
      this.pick(this.model.live.filter((page) => page !== holder)),
      this.pick([null, ...this.ordinary, ...this.ordinary]),
    ]
    const selector = list
      ? this.pick([`parent=${list.path}`, `parent=${list.path}`, `parent=${list.id}`])
      : ''
    return [
      { see: see.id, list: selector },
      { see: see.id, list: list?.id ?? null },
    ]
  }

  add({ id, path }, page) {
    const added = {
      isPublished: true,
      access: [],
      concealed: false,
      see: null,
      list: null,
      text: '',
      product: undefined,
      ...page,
      id,
      path,
    }
    this.model.pages.set(id, added)
    return added
  }

  /** A write to a page stops its schedule. */
  async patch(page, changes, modelled = changes) {
    const answer = await this.call('PATCH', `/pages/@${page.id}`, changes)
    if (page.draft && ('fields' in changes || 'status' in changes)) page.draft.isScheduled = false
    Object.assign(page, modelled)
    return answer
  }

  /** For each set of the grants in play: how much of a page it shows. */
  audienceOf(page, grants) {
    const sets = Array.from({ length: 2 ** grants.length }, (_, bits) =>
      grants.filter((_, at) => bits & (1 << at)),
    )
    return sets.map((set) => this.model.level(page, set))
  }

  /** Notes who may see each page. What it gives tells whether a page has been opened to anyone since. */
  watch(pages = this.model.live) {
    const grants = [
      ...new Set([...this.model.pages.values()].flatMap(({ access }) => access)),
    ].filter((grant) => grant !== 'editor')
    const before = new Map(pages.map((page) => [page.id, this.audienceOf(page, grants)]))
    return (page, like = page) =>
      this.audienceOf(page, grants).some((level, index) => level > before.get(like.id)[index])
  }

  /** Where a page would be opened, the site chooses how to close it. Any way will do that opens it to nobody. */
  async keepClosed(page, isOpened) {
    if (!isOpened()) return
    const { access, concealed = false } = await this.call('GET', `/pages/@${page.id}`)
    Object.assign(page, { access, concealed })
    expect(isOpened(), `${page.path} was opened`).toBe(false)
  }

  /** The report of a write has to name each published page that it opens. */
  async reporting(write) {
    const isOpened = this.watch()
    const { impact = [] } = await write()
    const reported = impact.flatMap(({ kind, pages }) =>
      kind === 'opened' ? pages.map(({ id }) => id) : [],
    )
    const opened = this.model.live.filter((page) => page.isPublished && isOpened(page))
    expect(reported).toEqual(expect.arrayContaining(opened.map(({ id }) => id)))
  }

  async discardDraft(page) {
    await this.call('DELETE', `/drafts/${page.id}`)
    page.draft = undefined
  }

  /** Names are the site's choice where they clash, and the tree is not. */
  async learnPaths() {
    const { pages } = await this.call('GET', '/outline?selector=include=all')
    expect(pages.map(({ id }) => id).sort()).toEqual(this.model.live.map(({ id }) => id).sort())
    for (const { id, path } of pages) this.model.get(id).path = path
    for (const { path, parent } of this.model.live.filter((page) => page.parent))
      expect(path.replace(/[^/]+\/$/, '')).toBe(this.model.get(parent).path)
  }

  async expectModel(site, cookies) {
    const { model, named } = this
    const requests = VISITORS.flatMap((email) =>
      model.live.map(async (page) => {
        const response = await fetch(site.origin + page.path, {
          headers: { Cookie: cookies[email] ?? '' },
          redirect: 'manual',
        })
        const expected = model.answer(page, model.grantsOf(email), named)
        expect(
          {
            status: response.status,
            ...JSON.parse((await response.text()).replace(/^<.*/s, '{}')),
          },
          `${email} at ${page.path}`,
        ).toMatchObject(expected)
      }),
    )
    await Promise.all(requests)
  }

  async signIn(site) {
    const cookies = {}
    for (const email of VISITORS.slice(1))
      cookies[email] = (await post(site, '/till/sign-in', email)).headers
        .get('Set-Cookie')
        .split(';')[0]
    return cookies
  }

  async export(name, site = this.site) {
    const file = join(this.folder, name)
    await command(exportSite, site, [file], { all: true })
    return file
  }

  async restoreCopy(file) {
    await post(this.copy, '/_reset')
    expect((await command(importFiles, this.copy, [file])).failed).toBe(false)
    await this.expectModel(this.copy, await this.signIn(this.copy))
  }

  async check() {
    await this.learnPaths()
    await this.expectModel(this.site, this.cookies)
    await this.restoreCopy(await this.export('latest.jsonl'))
  }

  async begin() {
    const ids = {}
    for (const path of ['/', '/de/', '/404/', '/shelf/', '/shelf/a/', '/a/', '/a/b/']) {
      const translationOf = path === '/de/' ? '/' : undefined
      const page = await this.call('PUT', `/pages${path}`, {
        template: 'page',
        title: 'Page',
        translationOf,
      })
      ids[path] = this.add(page, {
        parent: ids[path.replace(/[^/]+\/$/, '')],
        original: page.translationOf,
      }).id
    }
    this.fixed = [ids['/'], ids['/de/'], ids['/404/']]
    this.named = { shelf: ids['/shelf/'], notFound: ids['/404/'] }
    for (const [email, roles] of [
      ['ada@site.test', ['friend']],
      ['bob@site.test', []],
    ]) {
      await this.call('POST', '/users?silent=true', { email, roles })
      this.model.buyers.set(email, { roles, bought: [] })
    }
    this.cookies = await this.signIn(this.site)
  }
}

const isGerman = ({ path }) => path.startsWith('/de/')

/** Points a copied page, or its draft, at the copies of its targets. */
function retargeted(values, copies) {
  const { see, list } = values
  return { ...values, see: copies.get(see) ?? see, list: copies.get(list) ?? list }
}

async function move(run, page, parent, name) {
  const to = `${parent.path}${name}/`
  if (run.model.live.some(({ path }) => path === to)) return false
  await run.reporting(async () => {
    const answer = await run.call('POST', '/move', { from: page.id, to })
    page.parent = parent.id
    return answer
  })
}

/** Each gives false where it finds nothing to do. */
const STEPS = {
  async create(run) {
    if (run.model.live.length >= MAX_PAGES) return false
    const parent = run.pick(run.parents)
    const [fields, pointers] = run.somePointers()
    const text = run.newText()
    const made = await run.call('POST', '/pages', {
      ...{
        parent: parent.id,
        name: run.pick(NAMES),
        template: 'page',
        title: 'Page',
        status: 'published',
      },
      fields: { ...fields, text },
    })
    const siblings = run.model
      .childrenOf(parent)
      .filter(({ access, isPublished }) => isPublished || access.length > 0)
    const isOpened = run.watch()
    const page = run.add(made, { parent: parent.id, text, ...pointers })
    if (
      run.fixed.includes(parent.id) ||
      siblings.length === 0 ||
      siblings.some(({ access }) => access.length === 0)
    )
      return
    Object.assign(page, {
      access: made.access,
      concealed: siblings.every(({ concealed }) => concealed),
    })
    expect(siblings.filter((sibling) => isOpened({ ...page, concealed: true }, sibling))).toEqual(
      [],
    )
  },

  async edit(run) {
    const page = run.pick(run.parents)
    const [fields, pointers] = run.somePointers(page)
    const text = run.newText()
    await run.patch(page, { fields: { ...fields, text } }, { ...pointers, text })
  },

  async toggle(run) {
    const page = run.pick(run.ordinary)
    if (!page) return false
    await run.patch(
      page,
      { status: page.isPublished ? 'unpublished' : 'published' },
      { isPublished: !page.isPublished },
    )
  },

  async restrict(run) {
    const page = run.pick(run.ordinary)
    if (!page) return false
    const access = page.access.length > 0 ? run.pick([[], ['friend']]) : ['friend']
    await run.reporting(() =>
      run.patch(page, { access }, { access, concealed: page.concealed && access.length > 0 }),
    )
  },

  async conceal(run) {
    const page = run.pick(run.ordinary)
    if (!page) return false
    const access = page.access.length > 0 ? page.access : run.pick([['friend'], ['editor']])
    await run.reporting(() => run.patch(page, { access, concealed: !page.concealed }))
  },

  async sell(run) {
    const { model } = run
    const page = run.pick(run.ordinary.filter((each) => model.childrenOf(each).length > 0))
    if (!page) return false
    if (!page.product) {
      const product = `prod_${run.newText().slice(5)}`
      await run.patch(page, { fields: { productIds: product } }, {})
      for (const version of model.versionsOf(page)) {
        if (version.draft && version.draft.product === version.product)
          version.draft.product = product
        version.product = product
      }
    }
    const access = [`members:${page.original ?? page.id}`]
    for (const child of model.childrenOf(page)) await run.patch(child, { access })
    const email = run.pick(VISITORS.slice(1))
    await post(run.site, '/till/buy', JSON.stringify({ email, product: page.product }))
    model.buyers.get(email).bought.push(page.product)
  },

  async translate(run) {
    const { model } = run
    const germanOf = (page) =>
      page && model.versionsOf(page).find((each) => !each.trashedWith && isGerman(each))
    const page = run.pick(
      run.ordinary.filter(
        (each) =>
          !isGerman(each) &&
          model.versionsOf(each).length === 1 &&
          !each.original &&
          germanOf(model.get(each.parent)),
      ),
    )
    if (!page || model.live.length >= MAX_PAGES) return false
    await run.discardDraft(page)
    const isOpened = run.watch()
    const made = await run.call('POST', `/translations/${page.id}`, {
      language: 'de',
      name: run.pick(NAMES),
    })
    const copies = new Map([
      ...model.live.flatMap((each) => (germanOf(each) ? [[each.id, germanOf(each).id]] : [])),
      [page.id, made.id],
    ])
    const parent = germanOf(model.get(page.parent)).id
    const german = run.add(made, {
      ...retargeted(page, copies),
      parent,
      original: page.id,
      access: [],
      concealed: false,
    })
    await run.keepClosed(german, () => isOpened(german, page))
    await run.patch(german, { status: 'published' }, { isPublished: true })
  },

  async duplicate(run) {
    const { model } = run
    const root = run.pick(
      run.ordinary.filter((each) => model.live.length + model.branch(each).length <= MAX_PAGES + 2),
    )
    if (!root) return false
    const sources = model.branch(root)
    // So that something in the branch names a page of it.
    const fields = { list: `parent=${root.path}`, see: sources[1]?.id ?? root.see }
    await run.patch(root, { fields }, { ...fields, list: root.id })
    const { path } = await run.call('POST', '/duplicate', {
      id: root.id,
      title: 'Page',
      recursive: true,
    })
    const made = await Promise.all(
      sources.map((page) => run.call('GET', `/pages${path}${page.path.slice(root.path.length)}`)),
    )
    const copies = new Map(sources.map(({ id }, index) => [id, made[index].id]))
    const grants = new Map(
      sources.flatMap(({ id, original }) =>
        [original ?? id, id].map((each) => [`members:${each}`, `members:${copies.get(id)}`]),
      ),
    )
    for (const [index, page] of sources.entries()) {
      const copy = run.add(made[index], {
        ...retargeted(page, copies),
        ...{
          product: undefined,
          original: undefined,
          parent: copies.get(page.parent) ?? page.parent,
        },
        access: page.access.map((grant) => grants.get(grant) ?? grant),
        draft: page.draft && { ...retargeted(page.draft, copies), product: undefined },
      })
      await run.patch(copy, { status: 'published' }, { isPublished: true })
    }
  },

  async move(run) {
    const page = run.pick(run.ordinary)
    if (!page) return false
    const branch = run.model.branch(page)
    const places = run.parents.filter(
      (each) => !branch.includes(each) && isGerman(each) === isGerman(page),
    )
    return move(run, page, run.pick(places), run.pick(NAMES))
  },

  /** One of the pages that the code names. */
  async rename(run) {
    const page = run.model.get(run.pick(Object.values(run.named)))
    return page
      ? move(run, page, run.model.get(page.parent), `named-${run.newText().slice(5)}`)
      : false
  },

  /** A listed page moves away, and a new one takes its path, which ends the redirect. */
  async replace(run) {
    const { model } = run
    const page = run.pick(
      run.ordinary.filter(
        (each) => each.id !== run.named.shelf && model.childrenOf(each).length > 0,
      ),
    )
    if (!page || model.live.length >= MAX_PAGES) return false
    const { id, path, parent } = page
    await run.patch(model.get(run.fixed[0]), { fields: { list: `parent=${path}` } }, { list: id })
    await move(run, page, model.get(parent), `moved-${run.newText().slice(5)}`)
    run.add(await run.call('PUT', `/pages${path}`, { template: 'page', title: 'Page' }), { parent })
  },

  async trash(run) {
    const { model } = run
    const root = run.pick(run.ordinary)
    if (!root) return false
    const branch = model.branch(root)
    root.isOpened = run.watch([root])
    await run.call('DELETE', `/pages/@${root.id}?trash=true&recursive=true`)
    for (const page of branch) page.trashedWith = root.id
    // A path that no page has may come to mean any.
    for (const values of [...model.pages.values()].flatMap((page) => [page, page.draft ?? {}]))
      if (branch.some(({ id }) => id === values.list)) values.list = undefined
  },

  async untrash(run) {
    const { model } = run
    const root = run.pick(
      [...model.pages.values()].filter(({ id, trashedWith }) => trashedWith === id),
    )
    if (!root) return false
    const branch = [...model.pages.values()].filter(({ trashedWith }) => trashedWith === root.id)
    // The code's path and a set of translations are each for one place.
    const isTied = branch.some(
      (page) => page.id === run.named.shelf || model.versionsOf(page).length > 1 || page.original,
    )
    const parent = isTied ? model.get(root.parent) : run.pick(run.parents)
    if (!parent) return false
    await run.call('POST', `/trash/${root.id}/restore`, { parent: parent.id })
    for (const page of branch) page.trashedWith = undefined
    root.parent = parent.id
    await run.keepClosed(root, () => root.isOpened(root))
    for (const page of branch) await run.discardDraft(page)
  },

  async schedule(run, page = run.pick(run.ordinary)) {
    if (!page) return false
    const { page: stored, draft } = await run.call('GET', `/drafts/${page.id}`)
    const [fields, pointers] = run.somePointers(page)
    const [text, version] = [run.newText(), crypto.randomUUID()]
    const content = {
      template: 'page',
      title: 'Page',
      fields: { ...stored.fields, ...fields, text },
    }
    await run.call('PUT', `/drafts/${page.id}`, {
      version,
      replaces: [draft?.version ?? null],
      baseRev: stored.rev,
      content,
    })
    const at = new Date(Date.now() + run.skipped + 3_600_000).toISOString()
    await run.call('POST', `/drafts/${page.id}/publish`, { version, at })
    page.draft = { ...pointers, text, product: page.product, isScheduled: true }
  },

  async wait(run) {
    const due = run.model.live.filter(({ draft }) => draft?.isScheduled)
    if (due.length === 0) return false
    await post(run.site, '/_later')
    run.skipped += 2 * 3_600_000
    for (const page of due) {
      const { isScheduled: _isScheduled, ...values } = page.draft
      Object.assign(page, values, { isPublished: true, draft: undefined })
    }
  },

  async importAndUndo(run) {
    const page = run.pick(run.ordinary)
    if (!page) return false
    await run.discardDraft(page)
    const stored = await run.call('GET', `/pages/@${page.id}`)
    const [before, text, path] = [{ ...page }, run.newText(), `${page.path}imported/`]
    const pages = [
      {
        path: page.path,
        template: 'page',
        title: 'Page',
        access: [],
        fields: { ...stored.fields, text },
      },
      {
        path,
        template: 'page',
        title: 'Page',
        fields: { see: page.path, list: `parent=${page.path}` },
      },
    ]
    const file = join(folderWith({ 'pages.json': JSON.stringify({ pages }) }), 'pages.json')
    let data
    await run.reporting(async () => {
      ;({ data } = await command(importFiles, run.site, [file]))
      Object.assign(page, { text, access: [], concealed: false })
      return data
    })
    page.isPublished = true
    const added = run.add(await run.call('GET', `/pages${path}`), {
      parent: page.id,
      see: page.id,
      list: page.id,
    })
    await run.expectModel(run.site, run.cookies)
    await command(undo, run.site, [String(data.import)])
    Object.assign(page, before)
    run.model.pages.delete(added.id)
  },

  /** Other steps run between two of its requests. */
  async exportWhileBusy(run) {
    const { fetch } = globalThis
    const interrupted = vi.spyOn(globalThis, 'fetch').mockImplementation(async (url, init) => {
      if (String(url).includes('/backup/drafts')) {
        interrupted.mockRestore()
        for (const name of ['move', 'sell', 'trash', 'untrash']) {
          await STEPS[name](run)
          await run.learnPaths()
        }
      }
      return fetch(url, init)
    })
    const file = await run.export('kept.jsonl')
    run.backup = { file, pages: run.model.live.map((page) => ({ ...page })) }
    await run.restoreCopy(file)
  },

  async restore(run) {
    if (!run.backup) await STEPS.exportWhileBusy(run)
    const { model } = run
    // A draft under a restriction that the backup lacks.
    const open = run.backup.pages.filter(({ access }) => access.length === 0).map(({ id }) => id)
    const drafted = run.pick(run.ordinary.filter(({ id }) => open.includes(id)))
    if (drafted) {
      await run.patch(drafted, { access: ['friend'] })
      await STEPS.schedule(run, drafted)
    }
    const [isOpened, wasLive] = [run.watch(), model.live]
    await command(importFiles, run.site, [run.backup.file])
    const returned = run.backup.pages
      .map(({ id }) => model.pages.get(id))
      .filter(({ trashedWith }) => trashedWith)
    for (const page of run.backup.pages)
      Object.assign(model.pages.get(page.id), page, {
        draft: model.pages.get(page.id).draft,
        trashedWith: undefined,
      })
    // What stays in the trash is left there for good.
    for (const page of model.pages.values()) page.trashedWith &&= -1
    for (const page of model.live.toSorted(
      (a, b) => model.lineage(a).length - model.lineage(b).length,
    )) {
      const isLater = !run.backup.pages.some(({ id }) => id === page.id)
      const stored = await run.call('GET', `/pages/@${page.id}`)
      // The site may close more than it must, but only what the backup lacks.
      if (isLater || page.draft)
        Object.assign(page, { access: stored.access, concealed: stored.concealed ?? false })
      if ((isLater || page.draft) && wasLive.includes(page) && !returned.includes(page))
        expect(isOpened(page), `${page.path} was opened`).toBe(false)
      await run.discardDraft(page)
    }
  },

  /** The copy is a staging site. */
  async restoreFromStaging(run) {
    await run.copy.api('POST', '/pages', {
      parent: '/',
      template: 'page',
      title: 'Staged',
      status: 'published',
    })
    const file = await run.export('staging.jsonl', run.copy)
    const made = await run.call('POST', '/pages', {
      parent: '/',
      template: 'page',
      title: 'Page',
      status: 'published',
    })
    run.add(made, { parent: run.fixed[0] })
    await expect(command(importFiles, run.site, [file])).rejects.toThrow('refuses')
  },
}

/** Those that make something to act on come more often. */
const NAMES_BY_WEIGHT = [
  ...Object.keys(STEPS),
  'create',
  'move',
  'move',
  'edit',
  'sell',
  'duplicate',
  'restrict',
]
const SEEDS = process.env.SEEDS?.split(',').map(Number) ?? [1, 2, 3]

it.each(SEEDS)(
  'shows everyone what the model allows, and so does its backup, after each step (seed %i)',
  { timeout: 600_000 },
  async (seed) => {
    const options = { outboundService: () => new Response(null, { status: 503 }) }
    const run = new Run(await emptySite(script, options), await emptySite(script, options), seed)
    await run.begin()
    await run.check()
    const done = []
    for (let left = []; done.length < 30; ) {
      // Each has its turn before any has another.
      if (left.length === 0) left = [...NAMES_BY_WEIGHT]
      const [name] = left.splice(left.indexOf(run.pick(left)), 1)
      try {
        if ((await STEPS[name](run)) === false) continue
        await run.check()
      } catch (error) {
        console.log(`After ${done.join(', ')}, "${name}" fails.`, run.model.pages)
        throw error
      }
      done.push(name)
    }
  },
)
