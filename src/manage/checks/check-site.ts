/** What `flexedge check` warns of in the site as a whole. */

import { namedFields } from '../../core/schema/schema-hash.ts'
import type { Site } from '../../core/schema/site.ts'
import { isRestricted, RESTRICTED_IDS, withAccessTables } from '../../core/selector/access-sql.ts'
import { outdatedPath } from '../../core/selector/paths.ts'
import { keysNamedBy } from '../../core/selector/restrictions.ts'
import { pathOf } from '../../core/url/path.ts'
import { limitOf, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { isVersionOf, originalOf } from '../../serve/reads/languages.ts'
import { readMoved } from '../../serve/reads/moved-pages.ts'

const MAX_SHOWN = 20

/** The paths in the fields' restrictions and in the worker's options, each with what names it. */
function pathsInCode(site: Site): [key: string, namer: string][] {
  const ofFields = [...site.templates.values()].flatMap(({ name: template, fields }) =>
    namedFields(fields).flatMap(([name, field]) =>
      keysNamedBy(site, field).map((key): [string, string] => [
        key,
        `The field "${name}" of "${template}"`,
      ]),
    ),
  )
  const ofErrorPages = site.errorPageKeys.map((key): [string, string] => [
    key,
    `The option "${site.notFoundKeys.includes(key) ? 'notFound' : 'forbidden'}" of createWorker()`,
  ])
  return [...ofFields, ...ofErrorPages]
}

async function outdatedPaths(db: Database): Promise<string[]> {
  const named = pathsInCode(db.site)
  const moved = await readMoved(
    db,
    named.map(([key]) => key),
  )
  return named.flatMap(([former, namer]) => {
    const key = moved.get(former)
    return key ? `${namer} ${outdatedPath(former, key)}` : []
  })
}

/** It may be meant, as for a text that is free in one language. */
async function openTranslations(db: Database): Promise<string[]> {
  if (!db.site.languages.areSeveral) return []
  const version = sql`version`
  const pairs = sql<{ key: string; open: string }>`
    SELECT pages.key, version.key AS open FROM (SELECT DISTINCT id FROM ${RESTRICTED_IDS}) CROSS JOIN pages USING (id)
    CROSS JOIN pages AS version ON ${isVersionOf(version, originalOf(sql`pages`))}
    WHERE version.id <> pages.id AND version.status <> 'unpublished' AND NOT ${isRestricted(version)} ${limitOf(MAX_SHOWN)}`
  const rows = await db.read(withAccessTables(db.site, pairs))
  return rows.map(
    ({ key, open }) =>
      `${pathOf(open)} is public, though its translation ${pathOf(key)} is restricted.`,
  )
}

export const checkSite = async (db: Database): Promise<string[]> =>
  (await Promise.all([outdatedPaths(db), openTranslations(db)])).flat()
