import { limits, megabytes } from '../../config/limits.ts'
import type { Content } from '../../protocol/pages.ts'
import type { Target } from '../../schema/field.ts'
import { relinkFields } from '../../schema/field.ts'
import { versionIn } from '../../schema/page-version.ts'
import type { PageRecord } from '../../schema/record.ts'
import { contentOf } from '../../schema/record.ts'
import { storedItems } from '../../schema/stored-items.ts'
import { parentKey, pathOf } from '../../url/path.ts'
import { HttpError } from '../../utils/errors.ts'
import type { Stored } from '../../utils/json.ts'
import { among, limitOf, type Sql, sql } from '../../utils/sql.ts'
import type { WriteContext } from '../database/change-log.ts'
import type { Database } from '../database/database.ts'
import { atRevisions, retryOnConflict } from '../database/transaction.ts'
import { noSuchPage, readByIds } from '../pages/read-pages.ts'
import { inSubtree } from '../pages/rows.ts'
import { placeBelow } from './create-page.ts'
import { beginDraft } from './drafts.ts'
import type { PageWrite } from './page-statements.ts'
import type { Submission } from './plan-pages.ts'
import { toContent } from './revisions.ts'
import { saveOnce } from './save-pages.ts'

/** The ids of a page and those below it, the page first. */
async function readBranch(db: Database, { key, id, childCount }: PageRecord): Promise<number[]> {
  if (childCount === 0) return [id]
  if (key === '/')
    throw new HttpError(409, 'The home page can be copied only without the pages below it')
  const rows = await db.read(sql<{ id: number; bytes: number }>`
    SELECT id, bytes + coalesce(octet_length(content), 0) AS bytes FROM pages LEFT JOIN drafts ON page_id = id
    WHERE ${inSubtree(key)} ORDER BY key ${limitOf(limits.importPages + 1)}`)
  if (
    rows.length > limits.importPages ||
    rows.reduce((sum, { bytes }) => sum + bytes, 0) > limits.importBytes / 2
  )
    throw new HttpError(
      413,
      `A branch is copied only up to ${limits.importPages} pages and ${megabytes(limits.importBytes / 2)}`,
    )
  return rows.map((row) => row.id)
}

function withNewItemIds(fields: Stored, prefix: string): Stored {
  return Object.fromEntries(
    Object.entries(fields).map(([name, value]) => {
      const items = storedItems(value).map((item, index) => ({ ...item, id: `${prefix}-${index}` }))
      return [name, items.length > 0 ? items : value]
    }),
  )
}

/**
 * Unpublished copies of a page, with `recursive` of all below it too, and of their drafts. Every item gets a
 * new id, and references within a branch lead to the copies.
 */
export function duplicatePage(
  writer: WriteContext,
  id: number,
  title: string | undefined,
  recursive = false,
): Promise<PageRecord> {
  const { db } = writer
  const { site } = db
  const prefix = crypto.randomUUID().slice(0, 8)

  return retryOnConflict(async () => {
    const [root] = await readByIds(db, [id])
    if (!root) throw noSuchPage(id)
    const ids = recursive ? await readBranch(db, root) : [id]
    const [pages, drafts, [to]] = await Promise.all([
      readByIds(db, ids),
      db.read(
        sql<{
          id: number
          content: string
        }>`SELECT page_id AS id, content FROM drafts WHERE page_id IN ${among(ids)}`,
      ),
      placeBelow(db, parentKey(root.key) ?? '/', title ?? root.title),
    ])
    const paths = new Map<unknown, string>(
      pages.map((page) => [page.id, to + page.key.slice(root.key.length)]),
    )
    const copy = (
      source: number,
      content: Content,
      targetOf: (path: string) => Target,
    ): Content => ({
      ...content,
      title: (source === id ? title : undefined) ?? content.title,
      fields: relinkFields(
        site.fieldsOf(content.template),
        withNewItemIds(content.fields, prefix),
        {
          page: ({ target }) =>
            paths.has(target) ? targetOf(paths.get(target) as string) : target,
        },
      ),
    })

    const submissions = pages.map(
      (page): Submission => ({
        input: {
          ...copy(page.id, contentOf(page), (path) => path),
          path: paths.get(page.id) as string,
          version: versionIn(page.fields),
          status: 'unpublished',
          access: [...page.access],
          sort: page.id === id ? undefined : page.sort,
        },
        steps: page.id === id ? [] : [pathOf(page.key)],
      }),
    )
    // A draft stays a draft, so that it is validated when it is published.
    const also = (writes: readonly PageWrite[]): Sql[] => {
      const copies = new Map(writes.map(({ record }) => [record.key, record]))
      return drafts.flatMap(({ id: source, content }) => {
        const record = copies.get(paths.get(source) ?? '')
        const draft = copy(source, toContent(site, content), (path) => copies.get(path)?.id ?? path)
        return record ? beginDraft(site, record, crypto.randomUUID(), writer.author, draft) : []
      })
    }
    const [write] = await saveOnce(writer, submissions, {
      lenient: true,
      also,
      precondition: atRevisions([]),
    })
    return (write as PageWrite).record
  })
}
