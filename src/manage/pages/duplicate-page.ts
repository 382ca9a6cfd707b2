import { limits, megabytes } from '../../core/config/limits.ts'
import type { Content } from '../../core/protocol/pages.ts'
import type { Target } from '../../core/schema/field.ts'
import { relinkFields } from '../../core/schema/field.ts'
import { originalId } from '../../core/schema/languages.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { retargeting } from '../../core/schema/retarget.ts'
import type { Site } from '../../core/schema/site.ts'
import { storedBlocks } from '../../core/schema/stored-blocks.ts'
import { pathOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import type { Stored } from '../../core/utils/json.ts'
import { own } from '../../core/utils/json.ts'
import { inArray, limitOf, sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { atRevisions, retryOnConflict } from '../../db/transaction.ts'
import { noSuchPage, readByIds } from '../../serve/reads/read-pages.ts'
import { inSubtree } from '../../serve/reads/rows.ts'
import { beginDraft } from '../drafts/drafts.ts'
import { storedContent, toContent } from '../drafts/revisions.ts'
import { authorizePlan } from '../write/authorize.ts'
import { commitPlan } from '../write/commit.ts'
import { completePlan } from '../write/complete.ts'
import { takeIds } from '../write/ids.ts'
import { planPages } from '../write/plan.ts'
import type { PageWrite, Submission } from '../write/planned-page.ts'
import { validateLeniently } from '../write/validate.ts'
import { placeBelow } from './create-page.ts'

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

function withNewBlockIds(fields: Stored, prefix: string): Stored {
  return Object.fromEntries(
    Object.entries(fields).map(([name, value]) => {
      const blocks = storedBlocks(value).map((block, index) => ({
        ...block,
        id: `${prefix}-${index}`,
      }))
      return [name, blocks.length > 0 ? blocks : value]
    }),
  )
}

type Copy = { id: number; key: string }

/** `copies` are by the ids and by the keys of their sources. */
function copyContent(
  site: Site,
  content: Content,
  copies: ReadonlyMap<Target, Copy>,
  prefix: string,
): Content {
  const declared = site.fieldsOf(content.template)
  const copied = Object.entries(content.fields).filter(
    ([name]) => own(declared, name)?.settings.copied !== false,
  )
  const fields = withNewBlockIds(Object.fromEntries(copied), prefix)
  return {
    ...content,
    fields: relinkFields(
      declared,
      fields,
      retargeting((target) => copies.get(target)),
    ),
  }
}

/** The grant of each copy, by that of its source. A translation's pages may name its original's. */
function copiedGrants(
  site: Site,
  pages: readonly PageRecord[],
  copies: ReadonlyMap<Target, Copy>,
): Map<string, string> {
  return new Map(
    site.pageGrants.flatMap((grantOf) =>
      pages.flatMap((page) =>
        [originalId(page), page.id].map(
          (id) => [grantOf(id), grantOf((copies.get(page.id) as Copy).id)] as const,
        ),
      ),
    ),
  )
}

/**
 * Unpublished copies of a page, with `recursive` of all below it too, and of their drafts. Every block gets a
 * new id, and whatever names a page of the branch names its copy: a reference, a link, a selector, a grant.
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
        }>`SELECT page_id AS id, content FROM drafts WHERE page_id IN ${inArray(ids)}`,
      ),
      placeBelow(db, root.parentId ?? id, title ?? root.title),
    ])
    const firstId = await takeIds(db, pages.length)
    const copies = new Map<Target, Copy>(
      pages.flatMap((page, index) => {
        const copy = { id: firstId + index, key: to + page.key.slice(root.key.length) }
        return [
          [page.id, copy],
          [page.key, copy],
        ] as const
      }),
    )
    const grants = copiedGrants(site, pages, copies)
    const copyOf = (source: number, content: Content): Content => ({
      ...copyContent(site, content, copies, prefix),
      title: (source === id ? title : undefined) ?? content.title,
    })
    const submissions = pages.map((page): Submission => {
      const copy = copies.get(page.id) as Copy
      return {
        input: {
          ...copyOf(page.id, storedContent(page)),
          id: copy.id,
          path: copy.key,
          status: 'unpublished',
          access: [...new Set(page.access.map((grant) => grants.get(grant) ?? grant))],
          concealed: page.concealed,
          sort: page.id === id ? undefined : page.sort,
        },
        position: page.id === id ? [] : [pathOf(page.key)],
      }
    })

    const plan = await planPages(writer, submissions, atRevisions([]))
    await validateLeniently(plan)
    await completePlan(plan)
    authorizePlan(plan)
    // A draft stays a draft, so that it is validated when it is published.
    const written = new Map(plan.writes.map(({ record }) => [record.id, record]))
    for (const { id: source, content } of drafts) {
      const record = written.get(copies.get(source)?.id ?? 0)
      const draft = copyOf(source, toContent(site, content))
      if (record)
        plan.after.push(beginDraft(site, record, crypto.randomUUID(), writer.author, draft))
    }
    await commitPlan(plan)
    return (plan.writes[0] as PageWrite).record
  })
}
