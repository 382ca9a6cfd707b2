/** What a module adds to the report of a write. */

import { toDocument } from '../../core/protocol/document.ts'
import { messageOf, StoreError } from '../../core/utils/errors.ts'
import { isStatementError } from '../../db/errors.ts'
import type { Transition } from '../../db/page-changes.ts'
import { loadKey } from '../../module/load.ts'
import type { Invocation } from '../../serve/invocation.ts'
import type { InstalledModule } from '../../serve/module.ts'

export const grantTitlesOf = async (
  { definition, open }: InstalledModule,
  invocation: Invocation,
): Promise<Readonly<Record<string, string>> | undefined> =>
  (await loadKey(definition, 'grantTitles'))?.(await open(invocation))

export async function moduleImpact(
  { name, definition, open }: InstalledModule,
  invocation: Invocation,
  transitions: readonly Transition[],
): Promise<string[]> {
  if (!definition.impact) return []
  const changes = transitions.flatMap(([before, after]) =>
    before ? { before: toDocument(before), after: after ? toDocument(after) : null } : [],
  )
  if (changes.length === 0) return []
  try {
    const impact = await loadKey(definition, 'impact')
    const sentences = (await impact?.(changes, await open(invocation))) ?? []
    return sentences.flatMap((sentence) => sentence || [])
  } catch (error) {
    if (error instanceof StoreError && !isStatementError(error)) throw error
    // An error in a module must not stop editors from writing.
    console.error(error)
    return [`The module "${name}" could not tell what this changes for it: ${messageOf(error)}`]
  }
}
