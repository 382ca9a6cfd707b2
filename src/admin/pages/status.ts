/** Publishing, unpublishing and trashing a page from its menu, each with what follows from it. */

import { limits } from '../../core/config/limits.ts'
import type { Proposal } from '../../core/protocol/impact.ts'
import type { PageSummary } from '../../core/protocol/pages.ts'
import { type Selector, selector } from '../../core/selector/selector.ts'
import { inGroups } from '../../core/utils/groups.ts'
import { confirmImpact, mayExpose, type Question } from '../impact/questions.tsx'
import { changeAll, impactOf, pagesOfKind } from '../impact/requests.ts'
import { api } from '../state/api.ts'
import { notify } from '../state/notices.ts'
import { findPages, forgetBranch, pageRoute, readPage, refreshPages } from '../state/pages.ts'
import { go, route } from '../state/route.ts'
import { plural } from '../ui/screen.tsx'

type WithId = Pick<PageSummary, 'id'>
type Page = Pick<PageSummary, 'id' | 'title'>

/** All that are below some pages, parents first. */
async function pagesBelow(pages: readonly WithId[], status: Selector): Promise<PageSummary[]> {
  const found = new Map<number, PageSummary>()
  for (const ids of inGroups(
    pages.map(({ id }) => id),
    limits.bulkPages,
  )) {
    for (let start = 0, more = true; more; start += limits.selectorResults) {
      const step = await findPages(
        selector`has_parent=${ids}, ${status}, sort=path, start=${start}, limit=${limits.selectorResults}`,
        { history: 'true' },
      )
      for (const page of step.pages) found.set(page.id, page)
      more = step.more
    }
  }
  return [...found.values()]
}

export const idsOf = (pages: readonly WithId[]): WithId[] => pages.map(({ id }) => ({ id }))

/** With its draft, as the page's own button does. */
export async function publishPage(page: Page): Promise<void> {
  const unpublished = await pagesBelow([page], selector`status=unpublished`)
  // A section that comes back must not bring out the pages that were never public.
  const again = unpublished.filter(({ wasPublished }) => wasPublished)
  const below = again.length > 0 ? again : unpublished
  const message = `${plural(below.length, 'page')} below it will be published ${again.length > 0 ? 'again' : 'for the first time'}`
  const answer = await confirmImpact([], {
    title: `Publish “${page.title}”?`,
    action: 'Publish',
    offer: below.length > 0 && {
      label:
        again.length > 0
          ? 'Also publish the pages below it that were public before'
          : 'Also publish the pages below it',
      isTicked: false,
      impact: [
        { kind: 'opened', message, pages: below.slice(0, limits.bulkPages), total: below.length },
      ],
    },
  })
  const pages = idsOf([page, ...(answer?.takesOffer ? below : [])])
  const changes = pages.map(({ id }) => ({ id, publish: true }))
  if (!answer || !(await mayExpose(changes, { title: 'Publish anyway?', action: 'Publish' })))
    return
  await changeAll('publish', pages).finally(refreshPages)
  notify(pages.length > 1 ? `${pages.length} pages are published` : 'Published')
}

const withdrawing = (pages: readonly WithId[]): Proposal[] =>
  pages.map(({ id }) => ({ id, status: 'unpublished' }))

/** Asks what it has to. Returns the pages to unpublish, and how many stay published below them. */
export async function chooseToUnpublish(
  pages: readonly WithId[],
  question: Pick<Question, 'title' | 'lead'>,
): Promise<{ chosen: WithId[]; left: number } | undefined> {
  const impact = await impactOf(withdrawing(pages))
  const hasBelow = pagesOfKind(impact, 'stillPublic').length > 0
  const below = hasBelow ? await pagesBelow(pages, selector`status!=unpublished`) : []
  const all = [...new Set([...pages, ...below].map(({ id }) => id))].map((id) => ({ id }))
  const answer = await confirmImpact(impact, {
    ...question,
    action: 'Unpublish',
    offer: hasBelow && {
      label: 'Unpublish the pages below too',
      isTicked: true,
      // Those may have buyers, links and schedules of their own.
      impact: await impactOf(withdrawing(all)),
    },
  })
  if (!answer) return undefined
  const chosen = answer.takesOffer ? all : idsOf(pages)
  return { chosen, left: all.length - chosen.length }
}

export async function unpublishPage(page: Page): Promise<void> {
  const answer = await chooseToUnpublish([page], { title: `Unpublish “${page.title}”?` })
  if (!answer) return
  const { chosen, left } = answer
  await changeAll('unpublish', chosen).finally(refreshPages)
  if (left > 0) notify(`Unpublished. Still published below it: ${plural(left, 'page')}.`)
  else notify(chosen.length > 1 ? `${chosen.length} pages are unpublished` : 'Unpublished')
}

export async function trashPage(page: Page): Promise<void> {
  const [impact, { path, title }] = await Promise.all([
    impactOf([{ id: page.id, remove: true }]),
    readPage(page),
  ])
  const answer = await confirmImpact(impact, {
    title: 'Move to the trash?',
    action: 'Move to the trash',
    lead: `You can restore “${title}” from the trash.${pagesOfKind(impact, 'links').length > 0 ? '' : ' No other page links there.'}`,
  })
  if (!answer) return
  await api('DELETE', `${pageRoute(page)}?trash=true&recursive=true`)
  const gone = [
    page.id,
    ...pagesOfKind(impact, 'removed').map(({ id }) => id),
    ...forgetBranch(path),
  ]
  if (gone.some((id) => route.value.join() === `pages,${id}`)) go('#/trash')
  await refreshPages()
}
