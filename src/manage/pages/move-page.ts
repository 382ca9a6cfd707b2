import { languageName } from '../../core/schema/languages.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { misplacementIn } from '../../core/schema/tree-rules.ts'
import { namesOf, parentKey, pathOf, pathProblem, subtreeEnd } from '../../core/url/path.ts'
import { HttpError, refuseAny } from '../../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import { changeOf } from '../../db/change.ts'
import { commit, type WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { enqueueCopies, enqueueIndexing } from '../../db/outbox.ts'
import { branchChangeRows } from '../../db/page-changes.ts'
import {
  assertUnchanged,
  conflictIf,
  type Expectation,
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
import { followMoves, type KeyChange } from './follow-moves.ts'
import { inSubtrees } from './subtrees.ts'

/** The keys in a subtree that would be the first to pass a limit on paths. */
export const readExtremes = (db: Database, key: string): Promise<{ key: string }[]> =>
  db.read(sql`
    SELECT key FROM (SELECT key, max(length(key) - length(replace(key, '/', ''))) FROM pages WHERE ${inSubtree(key)})
    UNION SELECT key FROM (SELECT key, max(length(key) + 6 * (octet_length(key) - length(key))) FROM pages WHERE ${inSubtree(key)})`)

export function objection(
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

export const changesLanguage = ({ languages }: Site, from: string, to: string): boolean =>
  languages.at(from) !== languages.at(to) ||
  [from, to].some((key) => languages.all.some(({ root }) => root.startsWith(key)))

/** The pages of a subtree that would meet their own translation in another language. */
function clashes(site: Site, from: string, to: string): Sql<{ key: string; other: string }> {
  const version = sql`version`
  return sql`
    SELECT pages.key, version.key AS other FROM pages CROSS JOIN pages AS version ON ${isVersionOf(version, originalOf(sql`pages`))}
    WHERE ${inSubtree(from)} AND version.id <> pages.id AND ${languageOf(site, version)} = ${site.languages.at(to).code} LIMIT 1`
}

/** Why a subtree cannot go to another language, if so. */
export async function readClash(
  db: Database,
  from: string,
  to: string,
): Promise<string | undefined> {
  const { site } = db
  const [clash] = changesLanguage(site, from, to) ? await db.read(clashes(site, from, to)) : []
  return (
    clash &&
    `${pathOf(clash.key)} is linked to the ${languageName(site.languages.at(to).code)} page ${pathOf(clash.other)}: unlink it first`
  )
}

export const pathIsTaken = (key: string): string => `A page already has the path ${pathOf(key)}`

/** Before some subtrees leave their keys. */
export const leaving = (site: Site, keys: readonly string[]): Sql[] => [
  enqueueCopies(inSubtrees(keys), true),
  ...recordMovedTargets(keys),
  addRedirects(site, inSubtrees(keys)),
]

export const rekey = (from: string, to: string): Sql =>
  sql`UPDATE pages SET key = ${to} || substr(key, length(${from}) + 1) WHERE ${inSubtree(from)}`

/** Once some subtrees have their new keys. */
export function arrived(site: Site, moves: readonly KeyChange[]): Sql[] {
  const isMoved = inSubtrees(moves.map(({ to }) => to))
  const translated = moves.flatMap(({ from, to }) => (changesLanguage(site, from, to) ? to : []))
  return [
    // Stems and sort keys go by the language.
    ...(translated.length > 0 ? [enqueueIndexing(inSubtrees(translated))] : []),
    endRedirects(site, isMoved),
    sql`DELETE FROM promises WHERE key IN (SELECT key FROM pages WHERE ${isMoved})`,
    enqueueCopies(isMoved),
  ]
}

export type Move = readonly [before: PageRecord, after: PageRecord]

/** Writes moves that were checked, and of which none has a page or a key in common with another. */
export async function commitMoves(
  writer: WriteContext,
  moves: readonly Move[],
  afterId?: number,
): Promise<void> {
  const { db } = writer
  const { site } = db
  authorizeWrite(writer, moves)
  const keys = moves.map(([before, after]): KeyChange => ({ from: before.key, to: after.key }))
  const [index, selectors] = await Promise.all([
    // A page's name is a term, and its parent a mark for search.
    indexOrEnqueue(
      site,
      moves.map(([, moved]) => moved),
    ),
    followMoves(db, keys, afterId),
    writer.assess?.(moves),
  ])
  const translated = keys.filter(({ from, to }) => changesLanguage(site, from, to))
  const ids = moves.map(([{ id }]) => id)
  const places = moves.map(([, { id, parentId, sort, rev }]) => [id, parentId, sort, rev])
  const spans = inArray(keys.map(({ from, to }) => [from, subtreeEnd(from), to]))
  const pages = (): Sql =>
    branchChangeRows(
      'moved',
      sql`${spans} AS span CROSS JOIN pages ON key >= span.value ->> 0 AND key < span.value ->> 1`,
      sql`span.value ->> 0`,
      sql`(span.value ->> 2)`,
    )
  await commit(
    writer,
    {
      ...changeOf(moves, true),
      pages,
      leavesSlowWork: index.leavesSlowWork || translated.length + selectors.length > 0,
    },
    [
      assertUnchanged(
        moves.flatMap(([page, { key, parentId }]): Expectation[] => [
          [page.key, page.id, page.rev, page.sort],
          [key, null],
          [parentKey(key) as string, parentId],
        ]),
      ),
      ...translated.map(({ from, to }) => conflictIf(clashes(site, from, to))),
      ...index.statements,
      ...selectors,
      ...leaving(
        site,
        keys.map(({ from }) => from),
      ),
      ...keys.map(({ from, to }) => rekey(from, to)),
      sql`UPDATE pages SET parent_id = value ->> 1, sort = value ->> 2, rev = value ->> 3
        FROM ${inArray(places)} WHERE id = value ->> 0`,
      ...keepRevisions(ids, writer.author),
      carryDrafts(ids),
      relist(keys.map(({ to }) => to)),
      ...arrived(site, keys),
    ],
  )
}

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
    const [[page], stubs, below, clash] = await Promise.all([
      readPages(db, [from]),
      readTargets(db, [to, parentKey(to) ?? to]).then((found) =>
        found.filter(({ isReserved }) => !isReserved),
      ),
      readExtremes(db, from),
      readClash(db, from, to),
    ])
    precondition(page, from)
    if (!page) throw noSuchPage(from)
    if (to !== from && stubs.some(({ key }) => key === to))
      throw new HttpError(409, pathIsTaken(to))
    const parent = stubs.find(({ key }) => key === parentKey(to)) as PageStub
    const message = objection(site, page, to, parent, below) ?? clash
    refuseAny(message ? [{ path: 'to', message }] : [])

    const sort = parent.id === page.parentId ? page.sort : parent.nextSort
    const moved = { ...page, key: to, parentId: parent.id, sort, rev: page.rev + 1 }
    await commitMoves(writer, [[page, moved]], afterId)
    return moved
  })
}
