/** What a change would open or cut off, shown before it is made. */

import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { limits } from '../../config/limits.ts'
import type { Bulk, BulkResult } from '../../protocol/bulk.ts'
import type { Impact, Proposal } from '../../protocol/impact.ts'
import { inGroups } from '../../utils/groups.ts'
import { saveAll } from '../editing/open.ts'
import { api } from '../state/api.ts'
import { askForm } from '../ui/dialog.tsx'

/** A dialog names this many pages of an entry without being asked. */
const MAX_UNFOLDED = 5

/** It saves first, since the server judges by the stored drafts. */
export async function impactOf(changes: readonly Proposal[]): Promise<Impact[]> {
  await saveAll()
  const parts = await Promise.all(
    inGroups(changes, limits.importPages).map((some) =>
      api<{ impact: Impact[] }>('POST', '/impact', { changes: some }),
    ),
  )
  return parts.flatMap(({ impact }) => impact)
}

function Entry({ kind, message, pages, total }: Impact): JSX.Element {
  if (pages.length === 0) return <li class={kind}>{message}</li>
  return (
    <li class={kind}>
      <details open={total <= MAX_UNFOLDED}>
        <summary>{message}</summary>
        <ul>
          {pages.map(({ id, title, path }) => (
            <li key={id}>
              <span>{title}</span> <small>{path}</small>
            </li>
          ))}
          {total > pages.length && (
            <li>
              <small>and {total - pages.length} more</small>
            </li>
          )}
        </ul>
      </details>
    </li>
  )
}

/** What modules say comes first, since that is about people who have paid. */
const ImpactList = ({ impact }: { impact: readonly Impact[] }): JSX.Element => (
  <ul class="entries impact">
    {impact
      .toSorted((a, b) => Number(b.kind === 'module') - Number(a.kind === 'module'))
      .map((entry) => (
        <Entry key={`${entry.message} ${entry.pages[0]?.id}`} {...entry} />
      ))}
  </ul>
)

export interface Question {
  title: string
  action: string
  /** Said above the list. With it, the dialog is shown even where there is no impact. */
  lead?: string
  /** A checkbox that offers to do more. With its own `impact`, that is shown while it is ticked. */
  offer?: false | { label: string; isTicked: boolean; impact?: readonly Impact[] }
}

function Consequences({
  impact,
  lead,
  offer,
}: { impact: readonly Impact[] } & Pick<Question, 'lead' | 'offer'>): JSX.Element {
  const [isTicked, setTicked] = useState(offer ? offer.isTicked : false)
  return (
    <>
      {lead && <p>{lead}</p>}
      <ImpactList impact={offer && isTicked ? (offer.impact ?? impact) : impact} />
      {offer && (
        <div class="options">
          <label>
            <input
              type="checkbox"
              name="offer"
              checked={isTicked}
              onChange={() => setTicked(!isTicked)}
            />{' '}
            {offer.label}
          </label>
        </div>
      )}
    </>
  )
}

/** Gives undefined if the user calls it off. Where there is nothing to tell, it does not ask. */
export async function confirmImpact(
  impact: readonly Impact[],
  { title, action, lead, offer }: Question,
): Promise<{ takesOffer: boolean } | undefined> {
  if (impact.length === 0 && !lead && !offer) return { takesOffer: false }
  return askForm(title, action, <Consequences {...{ impact, lead, offer }} />, ({ text }) => ({
    takesOffer: Boolean(text('offer')),
  }))
}

export const pagesOfKind = (impact: readonly Impact[], wanted: Impact['kind']): Impact['pages'] =>
  impact.flatMap(({ kind, pages }) => (kind === wanted ? pages : []))

/** Sends a change to many pages until each has had its turn. Throws with the first that is refused. */
export async function changeAll(
  action: Bulk['action'],
  entries: readonly { id: number }[],
): Promise<void> {
  for (let left = entries; left.length > 0; ) {
    const pages = left.slice(0, limits.bulkPages)
    const { changed, unchanged, refused } = await api<BulkResult>('POST', '/bulk', {
      action,
      pages,
    })
    const [first] = refused
    if (first) throw new Error(`“${first.title}” was not changed. ${first.problem}`)
    const done = new Set([...changed, ...unchanged])
    left = left.filter(({ id }) => !done.has(id))
  }
}

/** Closes the pages that a report has found to be left open, as it offers to. */
const restrictAsOffered = (pages: Impact['pages']): Promise<void> =>
  changeAll(
    'restrict',
    pages.map(({ id, access, concealed }) => ({ id, access, concealed })),
  )

/**
 * Asks about a change that brings pages before visitors, by publishing or moving them. Gives whether
 * to go on. Pages that would be the only public ones in their place are restricted first, unless declined.
 */
export async function mayExpose(
  changes: readonly Proposal[],
  question: Omit<Question, 'offer'>,
  known?: readonly Impact[],
): Promise<boolean> {
  const impact = known ?? (await impactOf(changes))
  const unlocked = pagesOfKind(impact, 'unlockedSibling')
  const answer = await confirmImpact(impact, {
    ...question,
    offer: unlocked.length > 0 && {
      label: `Restrict ${unlocked.length > 1 ? 'them' : 'it'} like the others`,
      isTicked: true,
    },
  })
  if (answer?.takesOffer) await closeAll(changes, impact, 'unlockedSibling')
  return answer !== undefined
}

/** A report names only the first pages of a kind, so it is asked for again until none is left. */
export async function closeAll(
  changes: readonly Proposal[],
  first: readonly Impact[],
  kind: Impact['kind'],
): Promise<void> {
  for (let impact = first; ; impact = await impactOf(changes)) {
    const named = pagesOfKind(impact, kind)
    await restrictAsOffered(named)
    if (impact.every((entry) => entry.kind !== kind || entry.total === entry.pages.length)) return
  }
}
