/** Keeps each `shared` field the same in a set of translations, and in their drafts. */

import { originalId } from '../../schema/languages.ts'
import { withStamp } from '../../schema/page-version.ts'
import { namesSharedBy, sharedNames } from '../../schema/shared-fields.ts'
import type { Site } from '../../schema/site.ts'
import { Validation, type ValidationOptions } from '../../schema/validation.ts'
import { pathOf } from '../../url/path.ts'
import { refuseAny } from '../../utils/errors.ts'
import { isEmpty, own, type Stored, sameJson } from '../../utils/json.ts'
import { among, identifier, type Sql, sql } from '../../utils/sql.ts'
import type { Database } from '../database/database.ts'
import { conflictIf } from '../database/transaction.ts'
import { toContent } from './revisions.ts'
import type { Member } from './translation-sets.ts'

const valueIn = (page: { fields: Stored } | undefined, name: string): unknown =>
  own(page?.fields, name) ?? null

/** A page that joins a set takes its value, unless the set has none. */
function share(
  site: Site,
  holders: readonly Member[],
  name: string,
  { importing, verbatim }: ValidationOptions,
): void {
  const belonged = ({ stored, ...member }: Member): boolean =>
    stored
      ? namesSharedBy(site, stored.template, member.template).includes(name) &&
        (!member.translationOf || originalId(stored) === originalId(member))
      : !member.translationOf
  const { old = [], joining = [] } = Object.groupBy(holders, (member) =>
    belonged(member) ? 'old' : 'joining',
  )
  const changing = old.filter(
    (member) => member.planned && !sameJson(valueIn(member, name), valueIn(member.stored, name)),
  )
  if (changing.length + joining.length === 0) return
  const source =
    changing[0] ??
    [...old, ...joining].find((member) => !member.isTrashed && !isEmpty(valueIn(member, name)))
  if (!source) return
  const value = valueIn(source, name)

  const body = new Validation()
  for (const member of holders.filter((each) => !sameJson(valueIn(each, name), value))) {
    const { planned } = member
    const place = [...(planned?.steps ?? []), 'fields', name]
    // Files that disagree would take turns with each import.
    const isGiven = importing && source.planned && own(planned?.input.fields, name) != null
    if (!verbatim && (changing.includes(member) || isGiven))
      body
        .at(...place)
        .report(
          `It is shared with ${pathOf(source.key)}, which has another value. Give both the same, or leave one out`,
        )
    else if (joining.includes(member) && !isEmpty(valueIn(member, name)))
      planned?.notes.push({
        path: place.join('.'),
        message: `It is shared, and now has the value of ${pathOf(source.key)}`,
      })
    member.fields = { ...member.fields, [name]: value }
  }
  refuseAny(body.faults)
}

export function shareValues(site: Site, set: readonly Member[], options: ValidationOptions): void {
  const originalFirst = set.toSorted(
    (a, b) => Number(Boolean(a.translationOf)) - Number(Boolean(b.translationOf)),
  )
  for (const { template, planned } of set.length > 1 ? originalFirst : []) {
    for (const name of planned ? sharedNames(site, template) : [])
      share(
        site,
        originalFirst.filter((other) =>
          namesSharedBy(site, template, other.template).includes(name),
        ),
        name,
        options,
      )
  }
}

/** The values that differ from the stored ones. */
export const changedValues = ({ fields, stored }: Member): Stored =>
  Object.fromEntries(
    Object.entries(fields).filter(([name, value]) => !sameJson(value, valueIn(stored, name))),
  )

/**
 * A draft or a schedule that still had the old value would bring it back when it is published. Each
 * gets a new version too, so that a tab which has the old value cannot save over it.
 */
export async function shareWithDrafts(
  db: Database,
  members: readonly Member[],
): Promise<{ guards: Sql[]; statements: Sql[] }> {
  const changes = new Map(
    members.flatMap((member) => {
      const shared = sharedNames(db.site, member.template)
      const values = Object.entries(changedValues(member)).filter(([name]) => shared.includes(name))
      return member.stored && values.length > 0
        ? [[member.id, { values, stored: member.stored }] as const]
        : []
    }),
  )
  if (changes.size === 0) return { guards: [], statements: [] }
  const ids = among([...changes.keys()])
  const all = sql`
    SELECT 'drafts' AS kind, page_id AS id, version, content FROM drafts WHERE page_id IN ${ids}
    UNION ALL SELECT 'schedules', page_id, version, content FROM schedules WHERE page_id IN ${ids}`
  const rows = await db.read(
    all as Sql<{ kind: string; id: number; version: string; content: string }>,
  )
  const versions = new Map(rows.map(({ version }) => [version, crypto.randomUUID()]))
  const statements = rows.map(({ kind, id, version, content }) => {
    const draft = toContent(db.site, content)
    const { values = [], stored } = changes.get(id) ?? {}
    for (const [name, value] of values)
      if (sameJson(valueIn(draft, name), valueIn(stored, name))) draft.fields[name] = value
    return sql`UPDATE ${identifier(kind)} SET content = ${JSON.stringify(withStamp(db.site, draft))}, version = ${versions.get(version) as string}
      WHERE page_id = ${id} AND version = ${version}`
  })
  const read = among(rows.map(({ kind, id, version }) => `${kind} ${id} ${version}`))
  return {
    guards: [
      conflictIf(
        sql`SELECT 1 FROM (${all}) WHERE kind || ' ' || id || ' ' || version NOT IN ${read}`,
      ),
    ],
    statements,
  }
}
