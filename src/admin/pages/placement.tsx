/** Moving, renaming and reordering a page. */

import type { PageDocument, PageSummary } from '../../core/protocol/pages.ts'
import { languageName } from '../../core/schema/languages.ts'
import { keyOf, nameOf, parentKey } from '../../core/url/path.ts'
import { mayExpose } from '../impact/questions.tsx'
import { api } from '../state/api.ts'
import { languageOf } from '../state/languages.ts'
import { notify } from '../state/notices.ts'
import { readPage, readParent, refreshPages, reveal, rulesOf } from '../state/pages.ts'
import { askForm } from '../ui/dialog.tsx'
import { Input } from '../ui/form.tsx'

type Page = Pick<PageSummary, 'id' | 'path' | 'title'>

/** Returns whether it moved. */
async function moveTo(page: Page, to: { parent?: number; name?: string }): Promise<boolean> {
  const question = { title: `Move “${page.title}”?`, action: 'Move' }
  if (to.parent && !(await mayExpose([{ id: page.id, parent: to.parent }], question))) return false
  const { path } = await api<PageDocument>('POST', '/move', { from: page.id, to })
  await refreshPages()
  await reveal(path)
  const rules = await rulesOf(page)
  const outcome = rules.some(({ concealed }) => concealed)
    ? ', where it is concealed.'
    : `${rules.length > 0 ? ', where it is restricted' : ''}. The old address redirects.`
  const language = languageOf({ path })
  const change =
    language === languageOf(page) ? '' : ` It now counts as ${languageName(language.code)}.`
  notify(`Moved to ${path}${outcome}${change}`)
  return true
}

export const moveBelow = (page: Page, { id }: Pick<Page, 'id'>): Promise<boolean> =>
  moveTo(page, { parent: id })

export async function rename(page: Page): Promise<void> {
  const key = keyOf((await readPage(page)).path)
  const input = (
    <Input
      required
      label="Name in the address"
      name="to"
      defaultValue={nameOf(key)}
      notes="References and page lists follow it, and the old address redirects."
    />
  )
  await askForm('Rename', 'Rename', input, async ({ text }) => {
    if (text('to') === nameOf(key)) return
    const query = new URLSearchParams({ title: text('to'), parent: parentKey(key) ?? '/' })
    const { name } = await api<{ name: string }>('GET', `/name?${query}`)
    if (name !== nameOf(key)) await moveTo(page, { name: text('to') })
  })
}

/** The sibling may be below another parent, to which the page then moves first. */
export async function placeBeside(
  page: Page,
  side: 'before' | 'after',
  sibling: Page,
): Promise<void> {
  const [own, other] = await Promise.all([readParent(page), readParent(sibling)])
  const moves = own.id !== other.id
  if (moves && !(await moveBelow(page, other))) return
  // It has arrived, even where its new siblings are sorted by their template.
  await api('POST', '/reorder', { path: page.id, side, sibling: sibling.id }).catch(
    (error) => (error.status === 409 && moves) || Promise.reject(error),
  )
  await refreshPages()
}
