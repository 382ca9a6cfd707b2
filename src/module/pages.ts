/** `ctx.pages`. It reads by itself, and loads the managing code for all else. */

import { toDocument } from '../core/protocol/document.ts'
import type { Query } from '../core/selector/query.ts'
import { areTemplates, type Selector } from '../core/selector/selector.ts'
import { oneOf, quote } from '../core/utils/errors.ts'
import { asJson } from '../core/utils/json.ts'
import type { Sql } from '../core/utils/sql.ts'
import type { WriteContext } from '../db/change-log.ts'
import type { managePages } from '../manage/modules/pages.ts'
import type { Invocation } from '../serve/invocation.ts'
import { countPages, findPublic, findRecords, queryFor, readPage } from './find-pages.ts'
import type { ImportOptions, PageStore, Pages, SaveOptions } from './page-types.ts'

type Managed = ReturnType<typeof managePages>

/** A caller may go on to change its arguments while the code loads, so each is passed as a copy. */
function manager(invocation: Invocation, writer: WriteContext, template?: string) {
  return async <Name extends keyof Managed>(
    name: Name,
    ...given: Parameters<Managed[Name]>
  ): Promise<Awaited<ReturnType<Managed[Name]>>> => {
    const { managePages } = await import('../manage/modules/pages.ts')
    return Reflect.apply(managePages(invocation, writer, template)[name], undefined, given)
  }
}

const copy = <Values>(values: Values): Values => asJson(values) as Values

/** Those of any write. `Saved` is what its `with` gets. */
type Options<Saved> = Omit<SaveOptions & ImportOptions, 'with'> &
  Parameters<PageStore['delete']>[1] & { with?(saved: Saved): readonly Sql[] }

/** By name, since spreading would lose those that a class gives. */
function copyOptions<Saved>(options: Options<Saved> = {}): Options<Saved> {
  const { rev, author, expected, upcoming, recursive, permanent } = options
  return {
    rev,
    author,
    expected,
    upcoming: Array.from(upcoming ?? []),
    recursive,
    permanent,
    with: options.with?.bind(options),
  } satisfies Record<keyof Options<Saved>, unknown>
}

/** With a template, it neither gives nor changes a page that has another. */
function pageStore(invocation: Invocation, writer: WriteContext, template?: string): PageStore {
  const { db } = writer
  const manage = manager(invocation, writer, template)
  function query(selector: string | Selector = ''): Query {
    if (areTemplates(selector))
      throw new TypeError(
        'Expected a selector. For the pages of a template, use pages.of(template).',
      )
    const bound = queryFor(db.site, selector, template)
    if (invocation.env.FLEXEDGE_DEV)
      for (const warning of bound.warnings ?? [])
        console.warn(`A selector of ctx.pages: ${warning}`)
    return bound
  }
  return {
    async get(target) {
      const page = await readPage(db, target)
      return page && (!template || page.template === template) ? toDocument(page) : null
    },
    find: async (selector) => (await findRecords(db, query(selector))).map(toDocument),
    findPublic: async (selector) => findPublic(db, query(selector)),
    count: async (selector) => countPages(db, query(selector)),
    translations: (target) => manage('translations', target),
    create: async (page, options) => manage('create', copy(page), copyOptions(options)),
    save: async (page, options) => manage('save', copy(page), copyOptions(options)),
    update: async (target, changes, options) =>
      manage('update', target, copy(changes), copyOptions(options)),
    move: async (target, path, options) => manage('move', target, path, copyOptions(options)),
    delete: async (target, options) => manage('delete', target, copyOptions(options)),
  }
}

export function createPages(invocation: Invocation, writer: WriteContext): Pages {
  const manage = manager(invocation, writer)
  return {
    ...pageStore(invocation, writer),
    import: async (pages, options) => manage('import', copy(pages), copyOptions(options)),
    compare: async (earlier) => manage('compare', copy(earlier)),
    prune: async (pages, options) => manage('prune', copy(pages), copyOptions(options)),
    impact: async (changes) => manage('impact', copy(changes)),
    of({ name }) {
      const { templates } = writer.db.site
      if (!templates.has(name))
        throw new TypeError(
          `Unknown template ${quote(String(name))}: ${oneOf(templates.keys(), String(name))}`,
        )
      return pageStore(invocation, writer, name) as never
    },
  }
}
