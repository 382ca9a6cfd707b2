/** The one place that says whether a writer may change pages. Every write to pages asks it. */

import { allows } from '../../core/schema/scope.ts'
import { pathOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Transition } from '../../db/page-changes.ts'
import type { Plan } from './plan.ts'
import type { PageWrite } from './planned-page.ts'

/** Refuses a write unless its writer may make each of these changes. A branch is known by its root. */
export function authorizeWrite({ scope }: WriteContext, transitions: readonly Transition[]): void {
  if (allows(scope, 'write')) return
  const [before, after] = transitions[0] ?? []
  const page = before ?? after
  throw new HttpError(
    403,
    `Changing ${page ? pathOf(page.key) : 'pages'} needs the permission "write"`,
  )
}

/** `commitPlan` takes no other. */
export interface AuthorizedPlan extends Plan {
  transitions: readonly Transition[]
}

export const transitionsOf = (writes: readonly PageWrite[]): Transition[] =>
  writes.map(({ previous, record }) => [previous, record])

/**
 * It follows validation, which works out the final pages and the translations that change with them.
 * A caller whose own statements change further pages gives the `transitions` of all.
 */
export function authorizePlan(
  plan: Plan,
  transitions: readonly Transition[] = transitionsOf(plan.writes),
): asserts plan is AuthorizedPlan {
  authorizeWrite(plan.writer, [...transitions, ...transitionsOf(plan.cascade.writes)])
  Object.assign(plan, { transitions })
}
