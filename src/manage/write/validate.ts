/** The step that checks a plan's pages against the site's code and against what is stored, and builds their records. */

import type { ValidationOptions } from '../../core/schema/validation.ts'
import { Validation } from '../../core/schema/validation.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import { restrictTranslations } from '../translations/translation-access.ts'
import { readSets, reconcileSets } from '../translations/translation-sets.ts'
import { checkDocuments } from './check-documents.ts'
import {
  findLinks,
  findMissingMedia,
  findMissingPages,
  findMissingPaths,
  nameFiles,
  reserveReferencedIds,
} from './check-links.ts'
import { checkPlacement } from './check-placement.ts'
import { checkRules } from './check-rules.ts'
import { checkSizes } from './check-sizes.ts'
import { checkTargets } from './check-targets.ts'
import { checkIds, checkTree } from './check-tree.ts'
import type { Plan } from './plan.ts'
import { buildRecords } from './records.ts'
import { restrictConcealed } from './restrict-concealed.ts'

/** Each page by itself, and at its place in the tree. */
export async function checkSubmissions(plan: Plan, options: ValidationOptions): Promise<void> {
  const body = new Validation([], [], options)
  checkDocuments(plan, body)
  checkTree(plan, body)
  await Promise.all([checkPlacement(plan, body), restrictConcealed(plan, body)])
  refuseAny(body.issues)
  checkSizes(plan)
  checkIds(plan)
  findLinks(plan)
}

/** The records of pages that have passed, in step with their translations. */
export async function resolvePages(plan: Plan, options: ValidationOptions): Promise<void> {
  await Promise.all([nameFiles(plan), readSets(plan, options)])
  buildRecords(plan)
  reconcileSets(plan)
  await restrictTranslations(plan)
  reportNotes(plan)
}

/** For what an editor or a module writes: all of it must fit, and all that it points at must exist. */
export async function validatePages(plan: Plan): Promise<void> {
  await checkSubmissions(plan, {})
  refuseAny((await Promise.all([findMissingPages(plan), findMissingMedia(plan)])).flat())
  await resolvePages(plan, {})
  await checkTargets(plan)
  await checkRules(plan)
}

/** For content that the site has had before, as a copy's: what no longer fits the code is kept as it is. */
export async function validateLeniently(plan: Plan): Promise<void> {
  await checkSubmissions(plan, { lenient: true })
  refuseAny(await findMissingPaths(plan))
  await resolvePages(plan, { lenient: true })
  reserveReferencedIds(plan)
}

function reportNotes({ writer, pages }: Plan): void {
  for (const { input, notes } of pages) {
    if (notes.length > 0)
      writer.notes?.set(input.path, [
        ...new Map(notes.map((note) => [JSON.stringify(note), note])).values(),
      ])
  }
}
