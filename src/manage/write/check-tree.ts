/** Whether each page has a parent, a path of its own and an id of its own. */

import { Validation } from '../../core/schema/validation.ts'
import { parentKey, pathOf } from '../../core/url/path.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import { HIGHEST_GIVEN_ID } from './ids.ts'
import type { Plan } from './plan.ts'
import type { PlannedPage } from './planned-page.ts'

export function checkTree({ pages, known }: Plan, body: Validation): void {
  const keys = new Set(pages.map(({ input }) => input.path))
  const seen = new Set<string | number>()
  for (const { input, position } of pages) {
    const validation = body.at(...position)
    const parent = parentKey(input.path)
    if (parent && !keys.has(parent) && known.get(parent)?.isReserved !== 0) {
      validation
        .at('path')
        .report(`The parent page ${pathOf(parent)} does not exist: create it first`)
    }
    if (seen.has(input.path))
      validation.at('path').report(`Two pages have the path ${pathOf(input.path)}`)
    if (input.id && seen.has(input.id))
      validation.at('id').report(`Two pages have the id ${input.id}`)
    seen.add(input.path).add(input.id ?? input.path)
  }
}

/** Why a page cannot have the id that it names, if so. */
export function idConflict(
  { known, trashed }: Plan,
  { input: { id, path }, previous }: PlannedPage,
): string | undefined {
  if (!id) return undefined
  const owner = known.get(id)
  if (owner && owner.key !== path)
    return `The id ${id} belongs to ${pathOf(owner.key)}: leave it out to make a new page`
  if (previous && previous.id !== id)
    return `${pathOf(path)} has the id ${previous.id}: expected that, or no id`
  if (trashed.has(id))
    return `The page with the id ${id} is in the trash: restore it, or delete it there`
  return undefined
}

export function checkIds(plan: Plan): void {
  const body = new Validation()
  for (const page of plan.pages) {
    const isTooHigh = !page.previous && (page.input.id ?? 0) > HIGHEST_GIVEN_ID
    const message =
      idConflict(plan, page) ?? (isTooHigh && `Expected an id of at most ${HIGHEST_GIVEN_ID}`)
    if (message) body.at(...page.position, 'id').report(message)
  }
  refuseAny(body.issues, 409)
}
