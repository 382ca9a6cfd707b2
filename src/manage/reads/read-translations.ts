/** Reads which pages are translations of each other, and which still lack one. */

import type { Gap, PageInLanguage } from '../../core/protocol/translations.ts'
import type { Language } from '../../core/schema/languages.ts'
import { keyOf, pathOf } from '../../core/url/path.ts'
import { inArray, limitOf, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { isVersionOf, languageOf, originalOf } from '../../serve/reads/languages.ts'
import { hasKeyOrId } from '../../serve/reads/page-stubs.ts'
import { readSummaries } from './outline.ts'

const GAPS_PER_STEP = 200

export interface Translation {
  /** The id and the key of the page that was asked for. */
  ofId: number
  ofKey: string
  id: number
  key: string
  isOriginal: number
  outdatedSince: number
}

/** Some pages, by id or key, each with itself and its translations. The oldest come first. */
export function readTranslations(
  db: Database,
  targets: readonly (number | string)[],
): Promise<Translation[]> {
  return db.read(sql<Translation>`
    SELECT pages.id AS ofId, pages.key AS ofKey, version.id, version.key,
      version.translation_of IS NULL AS isOriginal, version.outdated_since AS outdatedSince
    FROM pages CROSS JOIN pages AS version ON ${isVersionOf(sql`version`, originalOf(sql`pages`))}
    WHERE ${hasKeyOrId(sql`pages`, targets)} ORDER BY version.id`)
}

/** A page and its translations, in the order of their languages. Empty if there is no such page. */
export async function readVersions(
  db: Database,
  target: number | string,
): Promise<PageInLanguage[]> {
  const { languages } = db.site
  const links = await readTranslations(db, [target])
  const summaries = await readSummaries(
    db,
    sql`SELECT value AS id FROM ${inArray(links.map(({ id }) => id))}`,
  )
  return languages.all.flatMap((language) =>
    summaries
      .filter(({ path }) => languages.at(keyOf(path)) === language)
      .map((summary) => {
        const link = links.find(({ id }) => id === summary.id)
        return {
          ...summary,
          language: language.code,
          isOriginal: link?.isOriginal === 1,
          outdatedSince: link?.outdatedSince || null,
        }
      }),
  )
}

type GapRow = Pick<Gap, 'id' | 'title' | 'state'> & {
  key: string
  ownId: number | null
  ownKey: string
}

/** The published pages after a key whose translation into a language is missing, outdated or unpublished. */
export async function readGaps(
  db: Database,
  { code }: Language,
  state: Gap['state'] | undefined,
  after: string,
): Promise<{ records: Gap[]; next: string | null }> {
  const { site } = db
  const [page, version] = [sql`pages`, sql`version`]
  const versions = sql`FROM pages AS version WHERE ${isVersionOf(version, originalOf(page))}`
  // A set is listed once: by its original, or by its oldest page where that is gone. Files for robots are for all languages.
  const rows = await db.read(sql<GapRow>`
    SELECT pages.id, pages.key, pages.title, own_version.id AS ownId, own_version.key AS ownKey,
      CASE WHEN own_version.id IS NULL THEN 'missing' WHEN own_version.outdated_since THEN 'outdated'
        WHEN own_version.status = 'unpublished' THEN 'unpublished' END AS state
    FROM pages LEFT JOIN pages AS own_version
      ON own_version.id = (SELECT min(id) ${versions} AND ${languageOf(site, version)} = ${code})
    WHERE pages.key > ${after} AND pages.status <> 'unpublished' AND ${languageOf(site, page)} <> ${code}
      AND substr(pages.key, -5) NOT IN ('.xml/', '.txt/')
      AND (${originalOf(page)} = pages.id OR pages.id = (SELECT id ${versions} ORDER BY id <> ${originalOf(page)}, id LIMIT 1))
      AND state = coalesce(${state ?? null}, state)
    ORDER BY pages.key ${limitOf(GAPS_PER_STEP)}`)
  return {
    records: rows.map(({ key, ownId, ownKey, ...row }) => ({
      ...row,
      path: pathOf(key),
      translation: ownId === null ? null : { id: ownId, path: pathOf(ownKey) },
    })),
    next: rows.length < GAPS_PER_STEP ? null : (rows.at(-1)?.key ?? null),
  }
}
