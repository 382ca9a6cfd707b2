/** What a write opens or cuts off: the core's report, with the modules' sentences and their grants' titles. */

import type { Impact } from '../../core/protocol/impact.ts'
import { own } from '../../core/utils/json.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Transition } from '../../db/page-changes.ts'
import type { Invocation } from '../../serve/invocation.ts'
import { assess } from './assess.ts'
import { grantTitlesOf, moduleImpact } from './module-impact.ts'

/** `members:12` tells an editor nothing. */
async function withGrantTitles(invocation: Invocation, impact: Impact[]): Promise<Impact[]> {
  const mentioned = invocation.runtime.modules.filter(({ name }) =>
    impact.some(({ message }) => message.includes(` ${name}:`)),
  )
  // Without them, the report is still true.
  const found = await Promise.all(
    mentioned.map((module) => grantTitlesOf(module, invocation).catch(console.error)),
  )
  const titles: Record<string, string> = Object.assign({}, ...found)
  return impact.map((each) => ({
    ...each,
    message: each.message.replace(/[^\s,]+:[^\s,]+/g, (grant) => own(titles, grant) ?? grant),
  }))
}

export async function impactOf(
  invocation: Invocation,
  transitions: readonly Transition[],
): Promise<Impact[]> {
  const [core, ...ofModules] = await Promise.all([
    assess(invocation.db, transitions).then((impact) => withGrantTitles(invocation, impact)),
    ...invocation.runtime.modules.map((module) => moduleImpact(module, invocation, transitions)),
  ])
  return [
    ...core,
    ...ofModules
      .flat()
      .map((message): Impact => ({ kind: 'module', message, pages: [], total: 0 })),
  ]
}

/** Runs a write, and gives its result with its impact, which is undefined where it has none. */
export async function withImpact<Result>(
  { invocation, writer }: { invocation: Invocation; writer: WriteContext },
  write: (writer: WriteContext) => Promise<Result>,
): Promise<[Result, Impact[] | undefined]> {
  let impact: Impact[] = []
  const result = await write({
    ...writer,
    async assess(transitions) {
      impact = await impactOf(invocation, transitions)
    },
  })
  return [result, impact.length > 0 ? impact : undefined]
}
