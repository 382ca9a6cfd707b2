/** Keeps each `shared` field the same in a set of translations, and in their drafts. */

import { originalId } from '../../core/schema/languages.ts'
import { namesSharedBy, sharedNames } from '../../core/schema/shared-fields.ts'
import type { Site } from '../../core/schema/site.ts'
import { Validation, type ValidationOptions } from '../../core/schema/validation.ts'
import { pathOf } from '../../core/url/path.ts'
import type { Issue } from '../../core/utils/errors.ts'
import { isEmpty, own, type Stored, sameJson } from '../../core/utils/json.ts'
import type { Database } from '../../db/database.ts'
import type { DraftRewrite } from '../drafts/rewrite-drafts.ts'
import { following, rewriteDrafts } from '../drafts/rewrite-drafts.ts'
import type { Member } from './members.ts'

const valueIn = (page: { fields: Stored } | undefined, name: string): unknown =>
  own(page?.fields, name) ?? null

/** A page that joins a set takes its value, unless the set has none. */
function share(site: Site, holders: readonly Member[], name: string, body: Validation): void {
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

  for (const member of holders.filter((each) => !sameJson(valueIn(each, name), value))) {
    const { planned } = member
    const path = [...(planned?.position ?? []), 'fields', name]
    // Files that disagree would take turns with each import.
    const isGiven =
      body.options.importing && source.planned && own(planned?.input.fields, name) != null
    if (changing.includes(member) || isGiven)
      body
        .at(...path)
        .report(
          `It is shared with ${pathOf(source.key)}, which has another value. Give both the same, or leave one out`,
        )
    else if (joining.includes(member) && !isEmpty(valueIn(member, name)))
      planned?.notes.push({
        path: path.join('.'),
        message: `It is shared, and now has the value of ${pathOf(source.key)}`,
      })
    member.fields = { ...member.fields, [name]: value }
  }
}

/** Changes the members' `fields`. Returns an issue for each page that was given another value than the one it gets. */
export function shareValues(
  site: Site,
  set: readonly Member[],
  options: ValidationOptions,
): Issue[] {
  const body = new Validation([], [], options)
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
        body,
      )
  }
  return body.issues
}

/** The values that differ from the stored ones. */
export const changedValues = ({ fields, stored }: Member): Stored =>
  Object.fromEntries(
    Object.entries(fields).filter(([name, value]) => !sameJson(value, valueIn(stored, name))),
  )

export function shareWithDrafts(db: Database, members: readonly Member[]): Promise<DraftRewrite> {
  const changes = new Map(
    members.flatMap((member) => {
      const shared = sharedNames(db.site, member.template)
      const values = Object.entries(changedValues(member)).filter(([name]) => shared.includes(name))
      return member.stored && values.length > 0
        ? [[member.id, [member.stored.fields, Object.fromEntries(values)]] as const]
        : []
    }),
  )
  return rewriteDrafts(db, [...changes.keys()], (draft, id) =>
    following(draft, ...(changes.get(id) as readonly [Stored, Stored])),
  )
}
