/** What a change would open or cut off, shown before it is made. */

import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { Impact, Proposal } from '../../core/protocol/impact.ts'
import { askForm } from '../ui/dialog.tsx'
import { closeAll, impactOf, isLeftOpen, leftOpen } from './requests.ts'

/** A dialog names this many pages of an entry without being asked. */
const MAX_UNFOLDED = 5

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
  offer?: false | Offer
}

/** A checkbox that offers to do more. */
interface Offer {
  label: string
  isTicked: boolean
  /** What follows if it is taken, where that is more than the question's own. */
  impact?: readonly Impact[]
}

/** What an offer would put right stands below it. */
const isOffered = (entry: Impact): boolean => isLeftOpen(entry) || entry.kind === 'stillPublic'

function Consequences({
  impact,
  lead,
  offer,
}: { impact: readonly Impact[] } & Pick<Question, 'lead' | 'offer'>): JSX.Element {
  const [isTicked, setTicked] = useState(offer ? offer.isTicked : false)
  const offered = offer ? impact.filter(isOffered) : []
  const shown = offer && isTicked ? (offer.impact ?? impact) : impact
  return (
    <>
      {lead && <p>{lead}</p>}
      <ImpactList impact={shown.filter((entry) => !offered.includes(entry))} />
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
      <ImpactList
        impact={offered.map((entry) =>
          isTicked ? { ...entry, message: `Otherwise ${entry.message}` } : entry,
        )}
      />
    </>
  )
}

/** Returns undefined if the user calls it off. Where there is nothing to tell, it does not ask. */
export async function confirmImpact(
  impact: readonly Impact[],
  { title, action, lead, offer }: Question,
): Promise<{ takesOffer: boolean } | undefined> {
  if (impact.length === 0 && !lead && !offer) return { takesOffer: false }
  return askForm(title, action, <Consequences {...{ impact, lead, offer }} />, ({ text }) => ({
    takesOffer: Boolean(text('offer')),
  }))
}

export function offerToRestrict(impact: readonly Impact[]): Question['offer'] {
  const [first, second] = leftOpen(impact)
  const label = `Restrict ${second ? `these ${leftOpen(impact).length} pages` : `“${first?.title}”`} too`
  return first && { label, isTicked: true }
}

/**
 * Asks about a change that brings pages before visitors, by publishing or moving them. Returns whether
 * to go on. Pages that it would leave open beside restricted ones are restricted first, unless declined.
 */
export async function mayExpose(
  changes: readonly Proposal[],
  question: Omit<Question, 'offer'>,
  known?: readonly Impact[],
): Promise<boolean> {
  const impact = known ?? (await impactOf(changes))
  const answer = await confirmImpact(impact, { ...question, offer: offerToRestrict(impact) })
  if (answer?.takesOffer) await closeAll(changes, impact)
  return answer !== undefined
}
