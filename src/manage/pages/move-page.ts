import { languageName } from '../../core/schema/languages.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { misplacementIn } from '../../core/schema/tree-rules.ts'
import { namesOf, parentKey, pathOf, pathProblem } from '../../core/url/path.ts'
import { HttpError, refuseAny } from '../../core/utils/errors.ts'
import { type Sql, sql } from '../../core/utils/sql.ts'
import { changeOf } from '../../db/change.ts'
import { commit, type WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { enqueueCopies, enqueueIndexing } from '../../db/outbox.ts'
import { branchChangeRows } from '../../db/page-changes.ts'
import {
  assertUnchanged,
  conflictIf,
  type Precondition,
  retryOnConflict,
} from '../../db/transaction.ts'
import { isVersionOf, languageOf, originalOf } from '../../serve/reads/languages.ts'
import { type PageStub, readTargets } from '../../serve/reads/page-stubs.ts'
import { noSuchPage, readPages } from '../../serve/reads/read-pages.ts'
import { inSubtree } from '../../serve/reads/rows.ts'
import { carryDrafts } from '../drafts/drafts.ts'
import { keepRevisions } from '../drafts/revisions.ts'
import { indexOrEnqueue } from '../indexing/index-statements.ts'
import { recordMovedTargets } from '../jobs/moved-targets.ts'
import { addRedirects, endRedirects } from '../redirects/old-paths.ts'
import { authorizeWrite } from '../write/authorize.ts'
import { relist } from '../write/page-statements.ts'
import { followMoves } from './follow-moves.ts'

/** The keys in a subtree that would be the first to pass a limit on paths. */
const readExtremes = (db: Database, key: string): Promise<{ key: string }[]> =>
  db.read(sql`
    SELECT key FROM (SELECT key, max(length(key) - length(replace(key, '/', ''))) FROM pages WHERE ${inSubtree(key)})
    UNION SELECT key FROM (SELECT key, max(length(key) + 6 * (octet_length(key) - length(key))) FROM pages WHERE ${inSubtree(key)})`)

function objection(
  site: Site,
  page: PageRecord,
  to: string,
  parent: PageStub | undefined,
  below: readonly { key: string }[],
): string | undefined {
  if (to.startsWith(page.key))
    return `${pathOf(page.key)} cannot move to its own place, or below itself`
  if (site.regionKeys.includes(page.key)) return `${pathOf(page.key)} is a region, and cannot move`
  const homeless = site.languages.all.find(({ root }) => root.startsWith(page.key))
  if (homeless)
    return `${pathOf(page.key)} has the ${languageName(homeless.code)} home page. Change that language's path in the code first`
  if (!parent)
    return `The parent page ${pathOf(parentKey(to) ?? '/')} does not exist: create it first`
  const misplaced =
    parent.id !== page.parentId && misplacementIn(site, to, page.template, parent.template)
  return (
    misplaced ||
    below.map(({ key }) => pathProblem(namesOf(to + key.slice(page.key.length)))).find(Boolean)
  )
}

const changesLanguage = ({ languages }: Site, from: string, to: string): boolean =>
  languages.at(from) !== languages.at(to) ||
  [from, to].some((key) => languages.all.some(({ root }) => root.startsWith(key)))

/** The pages of a subtree that would meet their own translation in another language. */
function clashes(site: Site, from: string, to: string): Sql<{ key: string; other: string }> {
  const version = sql`version`
  return sql`
    SELECT pages.key, version.key AS other FROM pages CROSS JOIN pages AS version ON ${isVersionOf(version, originalOf(sql`pages`))}
    WHERE ${inSubtree(from)} AND version.id <> pages.id AND ${languageOf(site, version)} = ${site.languages.at(to).code} LIMIT 1`
}

/** Before a subtree leaves its keys. */
export const leaving = (site: Site, from: string): Sql[] => [
  enqueueCopies(inSubtree(from), true),
  ...recordMovedTargets(from),
  addRedirects(site, inSubtree(from)),
]

export const rekey = (from: string, to: string): Sql =>
  sql`UPDATE pages SET key = ${to} || substr(key, length(${from}) + 1) WHERE ${inSubtree(from)}`

/** Once a subtree has its new keys. */
export const arrived = (site: Site, from: string, to: string): Sql[] => [
  // Stems and sort keys go by the language.
  ...(changesLanguage(site, from, to) ? [enqueueIndexing(inSubtree(to))] : []),
  endRedirects(site, inSubtree(to)),
  sql`DELETE FROM promises WHERE key IN (SELECT key FROM pages WHERE ${inSubtree(to)})`,
  enqueueCopies(inSubtree(to)),
]

/** Moves or renames a page with its subtree. Each old key becomes a redirect. `afterId` is for `followMoves`. */
export function movePage(
  writer: WriteContext,
  from: string,
  to: string,
  precondition: Precondition,
  afterId?: number,
): Promise<PageRecord> {
  const { db } = writer
  const { site } = db
  return retryOnConflict(async () => {
    const isToOtherLanguage = changesLanguage(site, from, to)
    const [[page], stubs, below, [clash]] = await Promise.all([
      readPages(db, [from]),
      readTargets(db, [to, parentKey(to) ?? to]).then((found) =>
        found.filter(({ isReserved }) => !isReserved),
      ),
      readExtremes(db, from),
      isToOtherLanguage ? db.read(clashes(site, from, to)) : [],
    ])
    precondition(page, from)
    if (!page) throw noSuchPage(from)
    if (to !== from && stubs.some(({ key }) => key === to))
      throw new HttpError(409, `A page already has the path ${pathOf(to)}`)
    const parent = stubs.find(({ key }) => key === parentKey(to)) as PageStub
    const message =
      objection(site, page, to, parent, below) ??
      (clash &&
        `${pathOf(clash.key)} is linked to the ${languageName(site.languages.at(to).code)} page ${pathOf(clash.other)}: unlink it first`)
    refuseAny(message ? [{ path: 'to', message }] : [])

    const sort = parent.id === page.parentId ? page.sort : parent.nextSort
    const moved = { ...page, key: to, parentId: parent.id, sort, rev: page.rev + 1 }
    authorizeWrite(writer, [[page, moved]])
    const [index, selectors] = await Promise.all([
      // Its name is a term, and its parent a mark for search.
      indexOrEnqueue(site, [moved]),
      followMoves(db, [{ from, to }], afterId),
      writer.assess?.([[page, moved]]),
    ])
    const pages = (): Sql =>
      branchChangeRows('moved', sql`pages WHERE ${inSubtree(from)}`, from, to)
    await commit(
      writer,
      {
        ...changeOf([[page, moved]], true),
        pages,
        leavesSlowWork: isToOtherLanguage || selectors.length > 0 || index.leavesSlowWork,
      },
      [
        assertUnchanged([
          [from, page.id, page.rev, page.sort],
          [to, null],
          [parent.key, parent.id],
        ]),
        ...(isToOtherLanguage ? [conflictIf(clashes(site, from, to))] : []),
        ...index.statements,
        ...selectors,
        ...leaving(site, from),
        rekey(from, to),
        sql`UPDATE pages SET parent_id = ${parent.id}, sort = ${sort}, rev = ${moved.rev} WHERE id = ${page.id}`,
        ...keepRevisions([page.id], writer.author),
        carryDrafts([page.id]),
        relist([to]),
        ...arrived(site, from, to),
      ],
    )
    return moved
  })
}
