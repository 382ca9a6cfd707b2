/**
 * The managing half of `ctx.pages`: the same writes as the API's, with their validation, revisions and purges.
 * The other half has made their values JSON.
 */

import * as v from 'valibot'
import { toDocument } from '../../core/protocol/document.ts'
import { proposalSchema } from '../../core/protocol/impact.ts'
import { targetKey } from '../../core/schema/field.ts'
import { pageSchema, pathSchema } from '../../core/schema/page-input.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { validated } from '../../core/schema/validation.ts'
import { keyOf, pathOf } from '../../core/url/path.ts'
import type { Issue } from '../../core/utils/errors.ts'
import { HttpError, quote } from '../../core/utils/errors.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Precondition } from '../../db/transaction.ts'
import { toBatch } from '../../module/batch.ts'
import { rethrowSqlError } from '../../module/database.ts'
import { readPage } from '../../module/find-pages.ts'
import type { PageStore, Pages, SaveOptions } from '../../module/page-types.ts'
import type { Invocation } from '../../serve/invocation.ts'
import { noSuchPage, readByIds } from '../../serve/reads/read-pages.ts'
import { transitionsFor } from '../impact/assess.ts'
import { impactOf, withImpact } from '../impact/report.ts'
import { createPage, newPageSchema } from '../pages/create-page.ts'
import { deletePage } from '../pages/delete-page.ts'
import { withNotes } from '../pages/document.ts'
import { movePage } from '../pages/move-page.ts'
import { patchPage, patchSchema } from '../pages/patch-page.ts'
import type { ExtraStatements } from '../pages/save-page.ts'
import { savePage } from '../pages/save-page.ts'
import { readTranslations } from '../reads/read-translations.ts'
import { bulkPages, versionOf, withAuthor } from './bulk-pages.ts'

type Reads = 'get' | 'find' | 'findPublic' | 'count'

const statementsOf =
  (options: SaveOptions): ExtraStatements =>
  (page) =>
    toBatch(options.with?.(versionOf(page)) ?? [])

/** With a template, it neither gives nor changes a page that has another. */
function pageStore(
  invocation: Invocation,
  base: WriteContext,
  template?: string,
): Omit<PageStore, Reads> {
  const writer = { ...base, notes: new Map<string, readonly Issue[]>() }
  const { db } = writer
  const withTemplate = (page: object): unknown => (template ? { ...page, template } : page)
  const keyFor = async (target: number | string): Promise<string> => {
    const page =
      typeof target === 'string' && target.startsWith('/')
        ? { key: keyOf(target) }
        : await readPage(db, target)
    if (!page) throw noSuchPage(target)
    return page.key
  }
  const expecting =
    (target: number | string, { rev }: SaveOptions): Precondition =>
    (page, key) => {
      if (page && template && page.template !== template)
        throw new HttpError(
          409,
          `${pathOf(key)} has the template ${quote(page.template)}, and not ${quote(template)}`,
        )
      if (typeof target === 'number' && page?.id !== target)
        throw new HttpError(409, `The page ${target} has just moved: try again`)
      if (rev !== undefined && page?.rev !== rev)
        throw new HttpError(
          412,
          `Expected revision ${rev}, but ${pathOf(key)} ${page ? `is at ${page.rev}` : 'does not exist'}`,
        )
    }
  const written = (options: SaveOptions, write: (writer: WriteContext) => Promise<PageRecord>) =>
    withImpact({ invocation, writer: withAuthor(writer, options) }, write).then(
      ([record, impact]) => {
        const page = withNotes(writer, record)
        writer.notes.delete(record.key)
        return { ...page, ...(impact && { impact }) }
      },
      rethrowSqlError,
    )

  return {
    async translations(target) {
      const links = await readTranslations(db, [targetKey(target)])
      const pages = await readByIds(
        db,
        links.flatMap(({ id, ofId }) => (id === ofId ? [] : id)),
      )
      return pages.filter((page) => !template || page.template === template).map(toDocument)
    },
    create: async (page, options = {}) =>
      written(options, (writer) =>
        createPage(writer, validated(newPageSchema, withTemplate(page)), statementsOf(options)),
      ),
    async save(page, options = {}) {
      const input = validated(pageSchema, withTemplate(page))
      return written(options, async (writer) => {
        const precondition = expecting(input.path, options)
        return (await savePage(writer, input, precondition, statementsOf(options))).record
      })
    },
    async update(target, changes, options = {}) {
      const patch = validated(patchSchema, changes)
      const key = await keyFor(target)
      return written(options, (writer) =>
        patchPage(writer, key, patch, expecting(target, options), statementsOf(options)),
      )
    },
    async move(target, path, options = {}) {
      const { to } = validated(v.object({ to: pathSchema }), { to: path })
      const from = await keyFor(target)
      return written(options, (writer) => movePage(writer, from, to, expecting(target, options)))
    },
    async delete(target, { recursive = false, permanent = false, ...options } = {}) {
      const how = { recursive, trash: !permanent }
      await deletePage(
        withAuthor(writer, options),
        await keyFor(target),
        how,
        expecting(target, options),
      )
    },
  }
}

export const managePages = (
  invocation: Invocation,
  writer: WriteContext,
  template?: string,
): Omit<Pages, Reads | 'of'> => ({
  ...pageStore(invocation, writer, template),
  ...bulkPages(writer),
  async impact(changes) {
    const proposals = validated(v.array(proposalSchema), changes)
    return impactOf(invocation, await transitionsFor(writer.db, proposals))
  },
})
