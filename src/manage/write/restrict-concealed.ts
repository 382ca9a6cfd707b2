import type { Validation } from '../../core/schema/validation.ts'
import { readProtectionAfter } from '../reads/read-protection.ts'
import type { Plan } from './plan.ts'
import type { PlannedPage } from './planned-page.ts'

/**
 * A concealed page always has an `access` of its own, so that nothing which happens to its ancestors
 * or its template can leave it public. One that lacks it gets the nearest rule that is in force there.
 */
export async function restrictConcealed(
  { writer: { db }, pages }: Plan,
  body: Validation,
): Promise<void> {
  const accessOf = ({ input, previous }: PlannedPage): readonly string[] =>
    input.access ?? previous?.access ?? []
  const lacking = pages.filter((page) => page.input.concealed && accessOf(page).length === 0)
  if (lacking.length === 0) return
  const protectionAt = await readProtectionAfter(
    db,
    pages.map((page) => ({
      ...page.input,
      key: page.input.path,
      access: accessOf(page),
      concealed: false,
    })),
  )
  for (const page of lacking) {
    const rule = protectionAt(page.input.path).rules.at(-1)
    if (rule) page.input = { ...page.input, access: [...rule] }
    else
      body
        .at(...page.position, 'concealed')
        .report('Only a restricted page can be concealed: give it an "access", or make this false')
  }
}
