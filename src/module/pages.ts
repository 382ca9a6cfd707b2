/** `ctx.pages`. It reads by itself, and loads the managing code for all else. */

import { toDocument } from '../core/protocol/document.ts'
import type { Query } from '../core/selector/query.ts'
import { oneOf, quote } from '../core/utils/errors.ts'
import { asJson } from '../core/utils/json.ts'
import type { WriteContext } from '../db/change-log.ts'
import type { managePages } from '../manage/modules/pages.ts'
import type { Invocation } from '../serve/invocation.ts'
import { countPages, findPublic, findRecords, queryFor, readPage } from './find-pages.ts'
import type { PageStore, Pages } from './page-types.ts'

type Managed = ReturnType<typeof managePages>

function manager(invocation: Invocation, writer: WriteContext, template?: string) {
  return async (): Promise<Managed> =>
    (await import('../manage/modules/pages.ts')).managePages(invocation, writer, template)
}

/** Copies a call's values before it waits for the code, since its caller may go on to change them. */
async function withCopy<Values, Result>(
  manage: () => Promise<Managed>,
  values: Values,
  write: (managed: Managed, copy: Values) => Promise<Result>,
): Promise<Result> {
  const copy = asJson(values) as Values
  return write(await manage(), copy)
}

/** With a template, it neither gives nor changes a page that has another. */
function pageStore(invocation: Invocation, writer: WriteContext, template?: string): PageStore {
  const { db } = writer
  const manage = manager(invocation, writer, template)
  const query = (selector: Parameters<PageStore['find']>[0] = ''): Query =>
    queryFor(db.site, selector, template)
  return {
    async get(target) {
      const page = await readPage(db, target)
      return page && (!template || page.template === template) ? toDocument(page) : null
    },
    find: async (selector) => (await findRecords(db, query(selector))).map(toDocument),
    findPublic: async (selector) => findPublic(db, query(selector)),
    count: async (selector) => countPages(db, query(selector)),
    translations: async (...given) => (await manage()).translations(...given),
    create: (page, options) => withCopy(manage, page, ({ create }, copy) => create(copy, options)),
    save: (page, options) => withCopy(manage, page, ({ save }, copy) => save(copy, options)),
    update: (target, changes, options) =>
      withCopy(manage, changes, ({ update }, copy) => update(target, copy, options)),
    move: async (...given) => (await manage()).move(...given),
    delete: async (...given) => (await manage()).delete(...given),
  }
}

export function createPages(invocation: Invocation, writer: WriteContext): Pages {
  const manage = manager(invocation, writer)
  return {
    ...pageStore(invocation, writer),
    import: (pages, options) =>
      withCopy(manage, pages, (managed, copy) => managed.import(copy, options)),
    compare: async (...given) => (await manage()).compare(...given),
    prune: async (...given) => (await manage()).prune(...given),
    impact: async (...given) => (await manage()).impact(...given),
    of({ name }) {
      const { templates } = writer.db.site
      if (!templates.has(name))
        throw new TypeError(`Unknown template ${quote(String(name))}: ${oneOf(templates.keys())}`)
      return pageStore(invocation, writer, name) as never
    },
  }
}
