/** Asks before a draft ends that others have a stake in. */

import { limits } from '../../core/config/limits.ts'
import type { Presence } from '../../core/protocol/pages.ts'
import { api } from '../state/api.ts'
import { confirm } from '../ui/dialog.tsx'
import { showTime } from '../ui/time.ts'
import type { Editing } from './editing.ts'
import { isSomeoneElse } from './presence.tsx'

const scheduledFor = (at: string): string => `This draft is scheduled for ${showTime(at)}.`

/** `wanted` is another time. Without it, the draft would go out now. */
export const mayOverrideSchedule = (planned: string, wanted?: string): Promise<boolean> =>
  confirm(
    wanted ? 'Replace the schedule?' : 'Publish ahead of the schedule?',
    wanted ? 'Replace it' : 'Publish now',
    <p>
      <strong>{scheduledFor(planned)}</strong>{' '}
      {wanted
        ? `The whole draft would be published on ${showTime(wanted)} instead.`
        : 'The whole draft would be published now, not only your latest changes.'}
    </p>,
  )

/** Each by whom or what it is about. They are read anew, since the screen may be behind. */
async function warningsFor(editing: Editing): Promise<Map<string, string>> {
  const { others } = await api<Presence>('PUT', editing.presencePath)
  await editing.save()
  await editing.catchUp()
  const author = editing.stored.value.draft?.author
  const warnings = new Map<string, string>()
  const at = editing.scheduledAt
  if (at) warnings.set(at, `${scheduledFor(at)} The schedule will be cancelled.`)
  if (isSomeoneElse(author))
    warnings.set(author, `${author} last saved this draft. Their changes will be discarded too.`)
  for (const name of others.filter(isSomeoneElse))
    warnings.set(
      name,
      `${name} has this page open. Any changes they have made will be discarded too.`,
    )
  return warnings
}

const agreesToDiscard = (warnings: Iterable<string>): Promise<boolean> =>
  confirm(
    'Discard the draft?',
    'Discard',
    <>
      {Array.from(warnings, (warning) => (
        <p key={warning} class="banner failed">
          {warning}
        </p>
      ))}
      <p>
        The page goes back to its last published state. History keeps the draft for{' '}
        {limits.draftStateDays} days.
      </p>
    </>,
  )

/** Asks once more if there is something new to warn of by the time of the answer. */
export async function discard(editing: Editing, told?: ReadonlyMap<string, string>): Promise<void> {
  const warnings = await warningsFor(editing)
  if (editing.link.conflict.value) return
  if (told && warnings.keys().every((subject) => told.has(subject))) await editing.discard()
  else if (await agreesToDiscard(warnings.values())) await discard(editing, warnings)
}
