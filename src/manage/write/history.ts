/** Steps for pages that arrive with a history: those of an import, of a backup, and of an undo. */

import { stamped, versionIn } from '../../core/schema/page-version.ts'
import { Validation } from '../../core/schema/validation.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import { sameJson } from '../../core/utils/json.ts'
import { checkRowSizes } from './check-sizes.ts'
import { checkTree } from './check-tree.ts'
import type { Plan } from './plan.ts'
import type { PageWrite } from './planned-page.ts'

/** They keep the `modified` that they come with, and a new page its `rev` too. */
export function keepHistory({ pages }: Plan): void {
  for (const page of pages) {
    const { modified, rev = 0 } = page.input
    page.modified = modified
    if (!page.previous) page.lastRev = Math.max(page.lastRev, rev - 1)
  }
}

/** In place of validation, for pages that were stored once and so come back as they were, whatever the code says now. */
export function acceptAsStored(plan: Plan): void {
  // One that has no version is from before its template had one.
  for (const page of plan.pages) {
    const { fields, version } = page.input
    page.fields = stamped(fields, version ?? versionIn(fields))
  }
  const body = new Validation()
  checkTree(plan, body)
  refuseAny(body.issues)
  checkRowSizes(plan)
}

export const isUnchanged = ({ record, previous }: PageWrite): boolean =>
  previous !== undefined && sameJson(record, { ...previous, rev: record.rev })

/** So that the same pages can be sent again, and make no new revisions. */
export function skipUnchanged(plan: Plan): void {
  plan.writes = plan.writes.filter((write) => !isUnchanged(write))
}
