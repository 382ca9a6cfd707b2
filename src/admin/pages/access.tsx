/** The rules that a page is under. */

import type { JSX } from 'preact'
import type { PageSummary } from '../../core/protocol/pages.ts'
import { pagesChanged, rulesOf } from '../state/pages.ts'
import { describeRule } from '../state/site.ts'
import { useLoad } from '../ui/load.tsx'

type Page = Pick<PageSummary, 'id' | 'path'>

export function AccessBadge({ page }: { page: Page }): JSX.Element | null {
  const rules = useLoad(() => rulesOf(page), [page.id, page.path, pagesChanged.value]).value ?? []
  if (rules.length === 0) return null
  const grants = new Set(rules.map((rule) => describeRule(rule.grants)))
  return (
    <button
      type="button"
      class="badge"
      title="Who may see this page"
      onClick={async () => (await import('./access-dialog.tsx')).editAccess(page)}
    >
      {rules.some(({ concealed }) => concealed) ? 'Concealed, only for' : 'Only for'}{' '}
      {[...grants].join(', and ')}
    </button>
  )
}
